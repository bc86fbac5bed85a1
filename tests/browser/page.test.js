import assert from "node:assert/strict";
import { test } from "node:test";
import { complaints, cursor, moveTo, picture, press, rows, settled, view } from "./support.js";

const ROBOT = "-m ma-files/epuck.ma -e ev-files/epuck.ev";
const TICKER = {
  "m.ma":
    "[top]\ncomponents : g@ggad\nin : in\nout : out\nlink : in in@g\nlink : out@g out\n[g]\nsource : g.cdd\n",
  "g.cdd":
    "[g]\nin: in\nout: out\nvar: n\nn: 1\nstate: a\ninitial: a\na: 1ms\nint: a a out!n {n = n + 1;}\n",
};

test("every panel follows the cursor", async () => {
  const page = await view(ROBOT);
  await moveTo(page, "8s");
  assert.equal(await page.getAttribute(".state.now", "data-state"), "about");
  assert.deepEqual((await rows(page, "#lanes .row")).slice(0, 3), [
    "controller|about",
    "outled|41",
    "outmotor|6",
  ]);
  assert.equal((await rows(page, "#list .row.now"))[0], "00:00:08:000|X|Root → top|inir0|0.01");

  await page.selectOption("#figure", "Structure");
  await moveTo(page, "10s");
  const links = await page.$$eval(".link.now", (found) => found.map((link) => link.dataset.port));
  assert.deepEqual(links, ["motor@controller", "led@controller"]);
  assert.equal(await page.textContent(".leaf .kind"), "forward");
});

test("the keyboard moves the cursor, plays, zooms and reaches every control", async () => {
  const page = await view(ROBOT);
  for (const [key, time] of [
    ["ArrowRight", "04:000"],
    ["ArrowRight", "04:100"],
    ["End", "10:000"],
    ["ArrowLeft", "08:000"],
    ["Home", "00:000"],
  ]) {
    await press(page, key);
    assert.equal(await cursor(page), `00:00:${time}`);
  }
  const whole = await picture(page, "#plot");
  await press(page, "+");
  assert.notEqual(await picture(page, "#plot"), whole);
  await press(page, "0");
  assert.equal(await picture(page, "#plot"), whole);

  await press(page, " ");
  await page.waitForFunction(() => document.getElementById("time").value !== "00:00:00:000");
  await press(page, "End");
  await page.waitForSelector("#play[aria-pressed=false]");

  const controls = await page
    .locator("button:visible, input:visible, select:visible, [tabindex]:visible")
    .count();
  for (let step = 0; step < controls; step++) {
    await press(page, "Tab");
    await page.evaluate(() => document.activeElement.classList.add("reached"));
  }
  assert.equal(await page.locator(".reached").count(), controls);
});

test("messages can be filtered, and choosing one moves the cursor", async () => {
  const page = await view(ROBOT);
  await press(page, "/");
  await page.keyboard.type("MOTOR -root >1");
  assert.deepEqual(await rows(page, "#list .row"), [
    "00:00:04:000|Y|controller → top|motor|3",
    "00:00:08:000|Y|controller → top|motor|6",
  ]);
  await press(page, "Enter", "ArrowDown", "ArrowDown");
  assert.equal(await cursor(page), "00:00:08:000");

  for (const [query, count] of [
    ['"ir0" =0.1', "1"],
    ["ir0 <=0.1", "4"],
    ["ir0@controller !=0.1", "1"],
    ["nowhere", "0"],
  ]) {
    await page.fill("#message-filter", query);
    assert.equal(await page.textContent("#matches"), count, query);
  }
  await page.fill("#message-filter", "");
  await page.selectOption("#kinds", "All kinds");
  assert.equal(await page.textContent("#matches"), "118");
});

test("the pointer picks instants and components, and zooms", async () => {
  const page = await view(ROBOT);
  const { width } = await page.locator("#chart").boundingBox();
  await page.click("#chart", { position: { x: 8 + 0.8 * (width - 16) + 3, y: 60 } });
  assert.equal(await cursor(page), "00:00:08:000");

  await page.selectOption("#figure", "Structure");
  await page.click(".leaf .name");
  assert.ok((await rows(page, "#lanes .row")).every((lane) => lane.includes("controller")));
  const before = await page.getAttribute("#drawing", "viewBox");
  await page.mouse.wheel(0, -200);
  await page.waitForFunction(
    (old) => document.getElementById("drawing").getAttribute("viewBox") !== old,
    before,
  );

  await page.click("#timeline .enlarge");
  assert.equal(await page.isVisible("#model"), false);
  await press(page, "Escape");
  assert.equal(await page.isVisible("#model"), true);
});

test("names from files stay text, and the policy admits no other script", async () => {
  const name = "</script><img/src=x/onerror=alert`1`>";
  const files = {
    "odd.ma": `[top]\ncomponents : ${name}@<b>\nout : <i>\nlink : <i>@${name} <i>\n`,
    "odd.log": `Mensaje Y / 00:00:01:000 / ${name}(02) / <i> / [1, ?] para top(01)\n`,
  };
  const page = await view("-m odd.ma --from odd.log", { files });
  assert.equal(await page.locator("img, b, i").count(), 0);
  assert.equal(await page.textContent(".leaf .name"), name);
  assert.deepEqual(await rows(page, "#list .row"), [`00:00:01:000|Y|${name} → top|<i>|[1, ?]`]);

  await assert.rejects(
    page.evaluate(() => (document.body.innerHTML = "<b>")),
    /TrustedHTML/,
  );
  await page.evaluate(() =>
    document.head.append(
      Object.assign(document.createElement("style"), { textContent: "body { display: none }" }),
    ),
  );
  assert.equal(await page.isVisible("#messages"), true);
  await settled(page);
  assert.ok(complaints.splice(0).some((text) => text.includes("Content Security Policy")));
});

test("a failed run says why, and an empty one opens", async () => {
  const failed = await view("-m m.ma -e m.ev", {
    files: { ...TICKER, "m.ev": "5ms in 1\n" },
    status: 3,
  });
  assert.match(await failed.textContent("#notices .error"), /`g` failed at 00:00:00:005/);
  const empty = await view("--from empty.out", { files: { "empty.out": "" } });
  await press(empty, "ArrowRight", "+", " ");
  assert.equal(await empty.textContent("#summary"), "00:00:00:000 · 0 messages");
});

test("with a million events, any one can be reached and few rows exist", async () => {
  const page = await view("-m m.ma -t 1000s", { files: TICKER });
  assert.equal(await page.textContent("#matches"), "2,000,000");
  await moveTo(page, "00:12:34:567");
  assert.equal((await rows(page, "#list .row.now"))[1], "00:12:34:567|Y|top → Root|out|754567");
  assert.ok((await rows(page, "#lanes .row")).includes("out|754567"));

  await page.$eval("#list", (list) => (list.scrollTop = list.scrollHeight));
  await settled(page);
  assert.equal((await rows(page, "#list .row")).at(-1), "00:16:40:000|Y|top → Root|out|1000000");
  await page.fill("#message-filter", "root =999999");
  await page.click("#list .row");
  assert.equal(await cursor(page), "00:16:39:999");
  assert.ok((await page.locator("*").count()) < 600);
});

test("an inner coupled model can be shown alone", async () => {
  const files = {
    "m.ma": "[top]\ncomponents : a@x inner\n[inner]\ncomponents : b@x\n",
    "m.out": "",
  };
  const page = await view("-m m.ma --from m.out", { files });
  await page.selectOption("#figure", "Inside inner");
  assert.deepEqual(await page.locator("#drawing .name").allTextContents(), ["inner", "b"]);
});

test("the robot moves along its path", async () => {
  const page = await view("-m ma-files/epuck.ma --port sim:line.arena -t 4s", {
    files: { "line.arena": "size 1 1\nrobot 0.5 0.2 90\n" },
  });
  const start = await picture(page, "#arena");
  await moveTo(page, "2s");
  assert.match(await page.textContent("#pose"), /^x 0\.500 m, y 0\.3[23]\d m, 90°, 0 collisions$/);
  assert.notEqual(await picture(page, "#arena"), start);
});

test("two robots are shown by name, and turn away from each other", async () => {
  const ports = "--port left=sim:ma-files/arenas/duel.arena --port right=sim";
  const page = await view(`-m ma-files/two-epucks.ma ${ports} -t 10s`);
  assert.match(
    await page.textContent("#pose"),
    /^left: x 0\.200 m.* 0°.* · right: x 0\.600 m.* 180°/,
  );
  await moveTo(page, "4s");
  const later = await page.textContent("#pose");
  assert.doesNotMatch(later, / 0°| 180°/);
  assert.match(later, /0 collisions · .*0 collisions$/);
});
