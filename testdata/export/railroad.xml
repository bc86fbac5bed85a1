<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>
<nta>
	<declaration>// Written by cdpp export. Clocks count units of 1s.

// A port reads this while no message is on it.
const int INFINITE = 1000000000;

clock train_X;
clock gate_X;
clock controller_X;
clock Waited1;

chan train_Due;
chan train_Wait;
chan train_Fire;
chan gate_Due;
chan gate_Wait;
chan gate_Fire;
chan controller_Due;
chan controller_Fire;
chan gate_In;
chan controller_In;
chan Begin;
chan Done;

int[1, INFINITE] controller_ap = INFINITE;
int[1, INFINITE] controller_in = INFINITE;
int[1, INFINITE] controller_ex = INFINITE;
int[1, INFINITE] gate_dn = INFINITE;
int[1, INFINITE] gate_up = INFINITE;
int[0, 3] train_Sent = 0;
int[0, 1] gate_Sent = 0;
int[0, 3] controller_Sent = 0;
int[0, 3] Starter = 0;
int[0, 1] Pending1 = 0;
int[0, 2] train_At = 0;
int[0, 3] gate_At = 0;
</declaration>
	<template>
		<name>train</name>
		<location id="id0" x="0" y="0">
			<name x="17" y="-40">trav</name>
			<label kind="invariant" x="17" y="-23">train_X &lt;= 300</label>
		</location>
		<location id="id1" x="0" y="221">
			<name x="17" y="181">appr</name>
			<label kind="invariant" x="17" y="198">train_X &lt;= 20</label>
		</location>
		<location id="id2" x="0" y="442">
			<name x="17" y="402">passing</name>
			<label kind="invariant" x="17" y="419">train_X &lt;= 30</label>
		</location>
		<init ref="id0"/>
		<transition>
			<source ref="id0"/>
			<target ref="id1"/>
			<label kind="guard" x="10" y="102">train_X &gt;= 300</label>
			<label kind="synchronisation" x="10" y="119">train_Fire?</label>
			<label kind="assignment" x="10" y="136">train_Sent = 1, train_X = 0, train_At = 1</label>
		</transition>
		<transition>
			<source ref="id0"/>
			<target ref="id0"/>
			<label kind="guard" x="85" y="0">train_X &gt;= 300</label>
			<label kind="synchronisation" x="85" y="17">train_Due?</label>
			<nail x="77" y="0"/>
			<nail x="77" y="34"/>
		</transition>
		<transition>
			<source ref="id0"/>
			<target ref="id0"/>
			<label kind="guard" x="85" y="51">train_X &lt; 300</label>
			<label kind="synchronisation" x="85" y="68">train_Wait?</label>
			<nail x="77" y="51"/>
			<nail x="77" y="85"/>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id2"/>
			<label kind="guard" x="10" y="323">train_X &gt;= 20</label>
			<label kind="synchronisation" x="10" y="340">train_Fire?</label>
			<label kind="assignment" x="10" y="357">train_Sent = 2, train_X = 0, train_At = 2</label>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id1"/>
			<label kind="guard" x="85" y="221">train_X &gt;= 20</label>
			<label kind="synchronisation" x="85" y="238">train_Due?</label>
			<nail x="77" y="221"/>
			<nail x="77" y="255"/>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id1"/>
			<label kind="guard" x="85" y="272">train_X &lt; 20</label>
			<label kind="synchronisation" x="85" y="289">train_Wait?</label>
			<nail x="77" y="272"/>
			<nail x="77" y="306"/>
		</transition>
		<transition>
			<source ref="id2"/>
			<target ref="id0"/>
			<label kind="guard" x="-413" y="450">train_X &gt;= 30</label>
			<label kind="synchronisation" x="-413" y="467">train_Fire?</label>
			<label kind="assignment" x="-413" y="484">train_Sent = 3, train_X = 0, train_At = 0</label>
			<nail x="-85" y="505"/>
			<nail x="-430" y="505"/>
			<nail x="-430" y="0"/>
		</transition>
		<transition>
			<source ref="id2"/>
			<target ref="id2"/>
			<label kind="guard" x="85" y="442">train_X &gt;= 30</label>
			<label kind="synchronisation" x="85" y="459">train_Due?</label>
			<nail x="77" y="442"/>
			<nail x="77" y="476"/>
		</transition>
		<transition>
			<source ref="id2"/>
			<target ref="id2"/>
			<label kind="guard" x="85" y="493">train_X &lt; 30</label>
			<label kind="synchronisation" x="85" y="510">train_Wait?</label>
			<nail x="77" y="493"/>
			<nail x="77" y="527"/>
		</transition>
	</template>
	<template>
		<name>gate</name>
		<location id="id3" x="0" y="0">
			<name x="17" y="-23">open</name>
		</location>
		<location id="id4" x="0" y="204">
			<name x="17" y="164">lower</name>
			<label kind="invariant" x="17" y="181">gate_X &lt;= 5</label>
		</location>
		<location id="id5" x="0" y="459">
			<name x="17" y="436">closed</name>
		</location>
		<location id="id6" x="0" y="663">
			<name x="17" y="623">raise</name>
			<label kind="invariant" x="17" y="640">gate_X &lt;= 5</label>
		</location>
		<init ref="id3"/>
		<transition>
			<source ref="id3"/>
			<target ref="id3"/>
			<label kind="synchronisation" x="85" y="0">gate_Wait?</label>
			<nail x="77" y="0"/>
			<nail x="77" y="17"/>
		</transition>
		<transition>
			<source ref="id3"/>
			<target ref="id4"/>
			<label kind="guard" x="10" y="85">gate_dn != INFINITE</label>
			<label kind="synchronisation" x="10" y="102">gate_In?</label>
			<label kind="assignment" x="10" y="119">gate_X = 0, gate_At = 1</label>
		</transition>
		<transition>
			<source ref="id3"/>
			<target ref="id3"/>
			<label kind="guard" x="85" y="34">gate_dn == INFINITE</label>
			<label kind="synchronisation" x="85" y="51">gate_In?</label>
			<nail x="77" y="34"/>
			<nail x="77" y="68"/>
		</transition>
		<transition>
			<source ref="id4"/>
			<target ref="id5"/>
			<label kind="guard" x="10" y="340">gate_X &gt;= 5</label>
			<label kind="synchronisation" x="10" y="357">gate_Fire?</label>
			<label kind="assignment" x="10" y="374">gate_Sent = 1, gate_X = 0, gate_At = 2</label>
		</transition>
		<transition>
			<source ref="id4"/>
			<target ref="id4"/>
			<label kind="guard" x="85" y="204">gate_X &gt;= 5</label>
			<label kind="synchronisation" x="85" y="221">gate_Due?</label>
			<nail x="77" y="204"/>
			<nail x="77" y="238"/>
		</transition>
		<transition>
			<source ref="id4"/>
			<target ref="id4"/>
			<label kind="guard" x="85" y="255">gate_X &lt; 5</label>
			<label kind="synchronisation" x="85" y="272">gate_Wait?</label>
			<nail x="77" y="255"/>
			<nail x="77" y="289"/>
		</transition>
		<transition>
			<source ref="id4"/>
			<target ref="id4"/>
			<label kind="synchronisation" x="85" y="306">gate_In?</label>
			<nail x="77" y="306"/>
			<nail x="77" y="323"/>
		</transition>
		<transition>
			<source ref="id5"/>
			<target ref="id5"/>
			<label kind="synchronisation" x="85" y="459">gate_Wait?</label>
			<nail x="77" y="459"/>
			<nail x="77" y="476"/>
		</transition>
		<transition>
			<source ref="id5"/>
			<target ref="id6"/>
			<label kind="guard" x="10" y="544">gate_up != INFINITE</label>
			<label kind="synchronisation" x="10" y="561">gate_In?</label>
			<label kind="assignment" x="10" y="578">gate_X = 0, gate_At = 3</label>
		</transition>
		<transition>
			<source ref="id5"/>
			<target ref="id5"/>
			<label kind="guard" x="85" y="493">gate_up == INFINITE</label>
			<label kind="synchronisation" x="85" y="510">gate_In?</label>
			<nail x="77" y="493"/>
			<nail x="77" y="527"/>
		</transition>
		<transition>
			<source ref="id6"/>
			<target ref="id3"/>
			<label kind="guard" x="-389" y="671">gate_X &gt;= 5</label>
			<label kind="synchronisation" x="-389" y="688">gate_Fire?</label>
			<label kind="assignment" x="-389" y="705">gate_Sent = 1, gate_X = 0, gate_At = 0</label>
			<nail x="-85" y="726"/>
			<nail x="-406" y="726"/>
			<nail x="-406" y="0"/>
		</transition>
		<transition>
			<source ref="id6"/>
			<target ref="id6"/>
			<label kind="guard" x="85" y="663">gate_X &gt;= 5</label>
			<label kind="synchronisation" x="85" y="680">gate_Due?</label>
			<nail x="77" y="663"/>
			<nail x="77" y="697"/>
		</transition>
		<transition>
			<source ref="id6"/>
			<target ref="id6"/>
			<label kind="guard" x="85" y="714">gate_X &lt; 5</label>
			<label kind="synchronisation" x="85" y="731">gate_Wait?</label>
			<nail x="77" y="714"/>
			<nail x="77" y="748"/>
		</transition>
		<transition>
			<source ref="id6"/>
			<target ref="id6"/>
			<label kind="synchronisation" x="85" y="765">gate_In?</label>
			<nail x="77" y="765"/>
			<nail x="77" y="782"/>
		</transition>
	</template>
	<template>
		<name>controller</name>
		<location id="id7" x="0" y="0">
			<name x="17" y="-23">tu</name>
		</location>
		<location id="id8" x="0" y="170">
			<name x="17" y="130">au</name>
			<label kind="invariant" x="17" y="147">controller_X &lt;= 3</label>
		</location>
		<location id="id9" x="0" y="374">
			<name x="17" y="351">ad</name>
		</location>
		<location id="id10" x="0" y="544">
			<name x="17" y="521">pd</name>
		</location>
		<location id="id11" x="0" y="714">
			<name x="17" y="674">td</name>
			<label kind="invariant" x="17" y="691">controller_X &lt;= 2</label>
		</location>
		<init ref="id7"/>
		<transition>
			<source ref="id7"/>
			<target ref="id8"/>
			<label kind="guard" x="10" y="51">controller_ap != INFINITE</label>
			<label kind="synchronisation" x="10" y="68">controller_In?</label>
			<label kind="assignment" x="10" y="85">controller_X = 0</label>
		</transition>
		<transition>
			<source ref="id7"/>
			<target ref="id7"/>
			<label kind="guard" x="85" y="0">controller_ap == INFINITE</label>
			<label kind="synchronisation" x="85" y="17">controller_In?</label>
			<nail x="77" y="0"/>
			<nail x="77" y="34"/>
		</transition>
		<transition>
			<source ref="id8"/>
			<target ref="id9"/>
			<label kind="guard" x="10" y="255">controller_X &gt;= 3</label>
			<label kind="synchronisation" x="10" y="272">controller_Fire?</label>
			<label kind="assignment" x="10" y="289">controller_Sent = 2, controller_X = 0</label>
		</transition>
		<transition>
			<source ref="id8"/>
			<target ref="id8"/>
			<label kind="guard" x="85" y="170">controller_X &gt;= 3</label>
			<label kind="synchronisation" x="85" y="187">controller_Due?</label>
			<nail x="77" y="170"/>
			<nail x="77" y="204"/>
		</transition>
		<transition>
			<source ref="id8"/>
			<target ref="id8"/>
			<label kind="synchronisation" x="85" y="221">controller_In?</label>
			<nail x="77" y="221"/>
			<nail x="77" y="238"/>
		</transition>
		<transition>
			<source ref="id9"/>
			<target ref="id10"/>
			<label kind="guard" x="10" y="425">controller_in != INFINITE</label>
			<label kind="synchronisation" x="10" y="442">controller_In?</label>
			<label kind="assignment" x="10" y="459">controller_X = 0</label>
		</transition>
		<transition>
			<source ref="id9"/>
			<target ref="id9"/>
			<label kind="guard" x="85" y="374">controller_in == INFINITE</label>
			<label kind="synchronisation" x="85" y="391">controller_In?</label>
			<nail x="77" y="374"/>
			<nail x="77" y="408"/>
		</transition>
		<transition>
			<source ref="id10"/>
			<target ref="id11"/>
			<label kind="guard" x="10" y="595">controller_ex != INFINITE</label>
			<label kind="synchronisation" x="10" y="612">controller_In?</label>
			<label kind="assignment" x="10" y="629">controller_X = 0</label>
		</transition>
		<transition>
			<source ref="id10"/>
			<target ref="id10"/>
			<label kind="guard" x="85" y="544">controller_ex == INFINITE</label>
			<label kind="synchronisation" x="85" y="561">controller_In?</label>
			<nail x="77" y="544"/>
			<nail x="77" y="578"/>
		</transition>
		<transition>
			<source ref="id11"/>
			<target ref="id7"/>
			<label kind="guard" x="-381" y="722">controller_X &gt;= 2</label>
			<label kind="synchronisation" x="-381" y="739">controller_Fire?</label>
			<label kind="assignment" x="-381" y="756">controller_Sent = 3, controller_X = 0</label>
			<nail x="-85" y="777"/>
			<nail x="-398" y="777"/>
			<nail x="-398" y="0"/>
		</transition>
		<transition>
			<source ref="id11"/>
			<target ref="id11"/>
			<label kind="guard" x="85" y="714">controller_X &gt;= 2</label>
			<label kind="synchronisation" x="85" y="731">controller_Due?</label>
			<nail x="77" y="714"/>
			<nail x="77" y="748"/>
		</transition>
		<transition>
			<source ref="id11"/>
			<target ref="id11"/>
			<label kind="synchronisation" x="85" y="765">controller_In?</label>
			<nail x="77" y="765"/>
			<nail x="77" y="782"/>
		</transition>
	</template>
	<template>
		<name>Coordinator</name>
		<location id="id12" x="0" y="0">
			<name x="17" y="-23">Waiting</name>
		</location>
		<location id="id13" x="0" y="102">
			<name x="17" y="79">Begun</name>
			<committed/>
		</location>
		<location id="id14" x="0" y="204">
			<name x="17" y="181">Ask_train</name>
			<committed/>
		</location>
		<location id="id15" x="0" y="323">
			<name x="17" y="300">Ask_gate</name>
			<committed/>
		</location>
		<location id="id16" x="0" y="442">
			<name x="17" y="419">Ask_controller</name>
			<committed/>
		</location>
		<location id="id17" x="0" y="561">
			<name x="17" y="538">Sent</name>
			<committed/>
		</location>
		<location id="id18" x="0" y="892">
			<name x="17" y="869">Give_controller_ap</name>
			<committed/>
		</location>
		<location id="id19" x="0" y="994">
			<name x="17" y="971">Gave_controller_ap</name>
			<committed/>
		</location>
		<location id="id20" x="0" y="1087">
			<name x="17" y="1064">Give_controller_in</name>
			<committed/>
		</location>
		<location id="id21" x="0" y="1189">
			<name x="17" y="1166">Gave_controller_in</name>
			<committed/>
		</location>
		<location id="id22" x="0" y="1282">
			<name x="17" y="1259">Give_controller_ex</name>
			<committed/>
		</location>
		<location id="id23" x="0" y="1384">
			<name x="17" y="1361">Gave_controller_ex</name>
			<committed/>
		</location>
		<location id="id24" x="0" y="1477">
			<name x="17" y="1454">Give_gate_dn</name>
			<committed/>
		</location>
		<location id="id25" x="0" y="1579">
			<name x="17" y="1556">Gave_gate_dn</name>
			<committed/>
		</location>
		<location id="id26" x="0" y="1672">
			<name x="17" y="1649">Give_gate_up</name>
			<committed/>
		</location>
		<location id="id27" x="0" y="1774">
			<name x="17" y="1751">Gave_gate_up</name>
			<committed/>
		</location>
		<location id="id28" x="0" y="1876">
			<name x="17" y="1853">Delivered</name>
			<committed/>
		</location>
		<init ref="id12"/>
		<transition>
			<source ref="id12"/>
			<target ref="id13"/>
			<label kind="synchronisation" x="10" y="17">Begin?</label>
		</transition>
		<transition>
			<source ref="id13"/>
			<target ref="id14"/>
			<label kind="guard" x="10" y="119">Starter != 0</label>
		</transition>
		<transition>
			<source ref="id14"/>
			<target ref="id15"/>
			<label kind="guard" x="10" y="221">Starter != 1</label>
			<label kind="synchronisation" x="10" y="238">train_Wait!</label>
		</transition>
		<transition>
			<source ref="id15"/>
			<target ref="id16"/>
			<label kind="guard" x="10" y="340">Starter != 2</label>
			<label kind="synchronisation" x="10" y="357">gate_Wait!</label>
		</transition>
		<transition>
			<source ref="id13"/>
			<target ref="id17"/>
			<label kind="guard" x="-181" y="110">Starter == 0</label>
			<nail x="-85" y="131"/>
			<nail x="-502" y="131"/>
			<nail x="-502" y="561"/>
		</transition>
		<transition>
			<source ref="id14"/>
			<target ref="id17"/>
			<label kind="synchronisation" x="-173" y="212">train_Fire!</label>
			<label kind="assignment" x="-173" y="229">Starter = 0</label>
			<nail x="-85" y="250"/>
			<nail x="-502" y="250"/>
			<nail x="-502" y="561"/>
		</transition>
		<transition>
			<source ref="id15"/>
			<target ref="id17"/>
			<label kind="synchronisation" x="-173" y="331">gate_Fire!</label>
			<label kind="assignment" x="-173" y="348">Starter = 0</label>
			<nail x="-85" y="369"/>
			<nail x="-502" y="369"/>
			<nail x="-502" y="561"/>
		</transition>
		<transition>
			<source ref="id16"/>
			<target ref="id17"/>
			<label kind="synchronisation" x="10" y="459">controller_Fire!</label>
			<label kind="assignment" x="10" y="476">Starter = 0</label>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id18"/>
			<label kind="guard" x="10" y="578">train_Sent == 1</label>
			<label kind="assignment" x="10" y="595">controller_ap = 1</label>
		</transition>
		<transition>
			<source ref="id18"/>
			<target ref="id19"/>
			<label kind="synchronisation" x="10" y="909">controller_In!</label>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id20"/>
			<label kind="guard" x="-221" y="569">train_Sent == 2</label>
			<label kind="assignment" x="-221" y="586">controller_in = 1</label>
			<nail x="-85" y="607"/>
			<nail x="-502" y="607"/>
			<nail x="-502" y="1087"/>
		</transition>
		<transition>
			<source ref="id20"/>
			<target ref="id21"/>
			<label kind="synchronisation" x="10" y="1104">controller_In!</label>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id22"/>
			<label kind="guard" x="-221" y="620">train_Sent == 3</label>
			<label kind="assignment" x="-221" y="637">controller_ex = 1</label>
			<nail x="-85" y="658"/>
			<nail x="-519" y="658"/>
			<nail x="-519" y="1282"/>
		</transition>
		<transition>
			<source ref="id22"/>
			<target ref="id23"/>
			<label kind="synchronisation" x="10" y="1299">controller_In!</label>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id24"/>
			<label kind="guard" x="-245" y="671">controller_Sent == 2</label>
			<label kind="assignment" x="-245" y="688">gate_dn = 1</label>
			<nail x="-85" y="709"/>
			<nail x="-536" y="709"/>
			<nail x="-536" y="1477"/>
		</transition>
		<transition>
			<source ref="id24"/>
			<target ref="id25"/>
			<label kind="synchronisation" x="10" y="1494">gate_In!</label>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id26"/>
			<label kind="guard" x="-245" y="722">controller_Sent == 3</label>
			<label kind="assignment" x="-245" y="739">gate_up = 1</label>
			<nail x="-85" y="760"/>
			<nail x="-553" y="760"/>
			<nail x="-553" y="1672"/>
		</transition>
		<transition>
			<source ref="id26"/>
			<target ref="id27"/>
			<label kind="synchronisation" x="10" y="1689">gate_In!</label>
		</transition>
		<transition>
			<source ref="id19"/>
			<target ref="id28"/>
			<label kind="assignment" x="-277" y="1002">controller_ap = INFINITE</label>
			<nail x="-85" y="1023"/>
			<nail x="-570" y="1023"/>
			<nail x="-570" y="1876"/>
		</transition>
		<transition>
			<source ref="id21"/>
			<target ref="id28"/>
			<label kind="assignment" x="-277" y="1197">controller_in = INFINITE</label>
			<nail x="-85" y="1218"/>
			<nail x="-570" y="1218"/>
			<nail x="-570" y="1876"/>
		</transition>
		<transition>
			<source ref="id23"/>
			<target ref="id28"/>
			<label kind="assignment" x="-277" y="1392">controller_ex = INFINITE</label>
			<nail x="-85" y="1413"/>
			<nail x="-570" y="1413"/>
			<nail x="-570" y="1876"/>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id28"/>
			<label kind="guard" x="-197" y="773">gate_Sent == 1</label>
			<nail x="-85" y="794"/>
			<nail x="-570" y="794"/>
			<nail x="-570" y="1876"/>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id28"/>
			<label kind="guard" x="-245" y="807">controller_Sent == 1</label>
			<nail x="-85" y="828"/>
			<nail x="-570" y="828"/>
			<nail x="-570" y="1876"/>
		</transition>
		<transition>
			<source ref="id25"/>
			<target ref="id28"/>
			<label kind="assignment" x="-229" y="1587">gate_dn = INFINITE</label>
			<nail x="-85" y="1608"/>
			<nail x="-570" y="1608"/>
			<nail x="-570" y="1876"/>
		</transition>
		<transition>
			<source ref="id27"/>
			<target ref="id28"/>
			<label kind="assignment" x="10" y="1791">gate_up = INFINITE</label>
		</transition>
		<transition>
			<source ref="id28"/>
			<target ref="id12"/>
			<label kind="synchronisation" x="-485" y="1884">Done!</label>
			<label kind="assignment" x="-485" y="1901">train_Sent = 0, gate_Sent = 0, controller_Sent = 0</label>
			<nail x="-85" y="1922"/>
			<nail x="-587" y="1922"/>
			<nail x="-587" y="0"/>
		</transition>
	</template>
	<template>
		<name>Root</name>
		<location id="id29" x="0" y="0">
			<name x="17" y="-23">Start</name>
			<committed/>
		</location>
		<location id="id30" x="0" y="93">
			<name x="17" y="70">Idle</name>
		</location>
		<location id="id31" x="0" y="254">
			<name x="17" y="231">Woken</name>
			<committed/>
		</location>
		<location id="id32" x="0" y="356">
			<name x="17" y="333">Busy</name>
			<committed/>
		</location>
		<location id="id33" x="0" y="458">
			<name x="17" y="435">Stepped</name>
			<committed/>
		</location>
		<location id="id34" x="0" y="543">
			<name x="17" y="520">Watch1</name>
			<committed/>
		</location>
		<init ref="id29"/>
		<transition>
			<source ref="id30"/>
			<target ref="id31"/>
			<label kind="synchronisation" x="10" y="110">train_Due!</label>
			<label kind="assignment" x="10" y="127">Starter = 1</label>
		</transition>
		<transition>
			<source ref="id30"/>
			<target ref="id31"/>
			<label kind="synchronisation" x="-173" y="101">gate_Due!</label>
			<label kind="assignment" x="-173" y="118">Starter = 2</label>
			<nail x="-85" y="139"/>
			<nail x="-494" y="139"/>
			<nail x="-494" y="254"/>
		</transition>
		<transition>
			<source ref="id30"/>
			<target ref="id31"/>
			<label kind="synchronisation" x="-205" y="152">controller_Due!</label>
			<label kind="assignment" x="-205" y="169">Starter = 3</label>
			<nail x="-85" y="190"/>
			<nail x="-494" y="190"/>
			<nail x="-494" y="254"/>
		</transition>
		<transition>
			<source ref="id31"/>
			<target ref="id32"/>
			<label kind="synchronisation" x="10" y="271">Begin!</label>
		</transition>
		<transition>
			<source ref="id32"/>
			<target ref="id33"/>
			<label kind="synchronisation" x="10" y="373">Done?</label>
		</transition>
		<transition>
			<source ref="id34"/>
			<target ref="id30"/>
			<label kind="guard" x="-181" y="551">gate_At == 2</label>
			<label kind="assignment" x="-181" y="568">Pending1 = 0</label>
			<nail x="-85" y="589"/>
			<nail x="-528" y="589"/>
			<nail x="-528" y="93"/>
		</transition>
		<transition>
			<source ref="id34"/>
			<target ref="id30"/>
			<label kind="guard" x="-453" y="602">gate_At != 2 &amp;&amp; Pending1 == 0 &amp;&amp; train_At == 1</label>
			<label kind="assignment" x="-453" y="619">Pending1 = 1, Waited1 = 0</label>
			<nail x="-85" y="640"/>
			<nail x="-528" y="640"/>
			<nail x="-528" y="93"/>
		</transition>
		<transition>
			<source ref="id34"/>
			<target ref="id30"/>
			<label kind="guard" x="-477" y="653">gate_At != 2 &amp;&amp; !(Pending1 == 0 &amp;&amp; train_At == 1)</label>
			<nail x="-85" y="674"/>
			<nail x="-528" y="674"/>
			<nail x="-528" y="93"/>
		</transition>
		<transition>
			<source ref="id29"/>
			<target ref="id34"/>
			<nail x="-85" y="29"/>
			<nail x="-511" y="29"/>
			<nail x="-511" y="543"/>
		</transition>
		<transition>
			<source ref="id33"/>
			<target ref="id34"/>
		</transition>
	</template>
	<system>system train, gate, controller, Coordinator, Root;</system>
	<queries>
		<query>
			<formula>A[] Root.Idle imply !(train.passing &amp;&amp; gate.open)</formula>
			<comment>A[] not (train.passing and gate.open)</comment>
		</query>
		<query>
			<formula>(Root.Idle &amp;&amp; gate.closed) --&gt; (Root.Idle &amp;&amp; gate.open)</formula>
			<comment>gate.closed --&gt; gate.open
UPPAAL also counts runs with infinitely many inputs or ever shorter lifetimes in a finite time, and runs in which a random delay never ends.</comment>
		</query>
		<query>
			<formula>A[] Root.Idle &amp;&amp; Pending1 == 1 imply Waited1 &lt;= 8</formula>
			<comment>train.appr --&gt; gate.closed within 8s
A zero-time loop during the wait is not seen.</comment>
		</query>
		<query>
			<formula>sup{Root.Idle &amp;&amp; Pending1 == 1}: Waited1</formula>
			<comment>sup train.appr --&gt; gate.closed
This is the worst time only if the same query without `sup` holds.</comment>
		</query>
	</queries>
</nta>
