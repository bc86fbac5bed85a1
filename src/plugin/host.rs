//! The functions that plugins call.
#![allow(unsafe_code, reason = "plugins call these with raw pointers")]

use std::ffi::c_int;
use std::ptr::null;

use cdpp_plugin::abi::{self, Text, c_text};

use super::call::{Call, Failure, Stage};
use super::first_rand;
use super::offers::{DriverType, Offer};
use crate::input::Reported;
use crate::library::random::{self, Distribution};
use crate::load::Setup;
use crate::model::{Direction, Kernel, Note, Port, Streams, Time, Value};

/// Defines the functions and their table. In each body, `$call` is the [`Call`].
macro_rules! host {
    ($(fn $name:ident($call:ident $(, $argument:ident: $type:ty)*) $(-> $result:ty)? $body:block)+) => {
        pub static HOST: abi::Host = abi::Host { size: size_of::<abi::Host>(), $($name),+ };

        $(unsafe extern "C" fn $name(call: *mut abi::Call $(, $argument: $type)*) $(-> $result)? {
            // SAFETY: the header has plugins pass the call in progress, which `Caller::call` made.
            let $call = unsafe { &mut *call.cast::<Call<'_, '_, '_>>() };
            $body
        })+
    };
}

host! {
    fn fail(call, reason: Text) {
        call.fail(text(reason))
    }

    fn add_atomic(call, table: *const abi::AtomicType) {
        let table = copy_table(table);
        let name = text(table.name);
        let required = [
            ("name", !name.is_empty()),
            ("create", table.create.is_some()),
            ("time_advance", table.time_advance.is_some()),
            ("output", table.output.is_some()),
            ("internal", table.internal.is_some()),
            ("external", table.external.is_some()),
        ];
        match (&mut call.stage, required.iter().find(|member| !member.1)) {
            (_, Some((member, _))) => call.fail(format!("the type `{name}` has no `{member}`")),
            (Stage::Registering(offers), None) => offers.add_type(&name, Offer::Atomic(table)),
            _ => call.misused("add_atomic"),
        }
    }

    fn add_alias(call, name: Text, built_in: Text) {
        let Stage::Registering(offers) = &mut call.stage else { return call.misused("add_alias") };
        offers.add_type(&text(name), Offer::Alias(lower_case(built_in)));
    }

    fn add_driver(call, table: *const abi::DriverType) {
        let Stage::Registering(offers) = &mut call.stage else { return call.misused("add_driver") };
        let table = copy_table(table);
        let name = lower_case(table.name);
        match DriverType::new(&name, &table) {
            Some(driver) => offers.drivers.push(driver),
            None => call.fail(format!("the driver `{name}` needs `open`, `read`, `write` and `close`")),
        }
    }

    fn add_input(call, name: Text) -> u32 {
        add_port(call, name, Direction::Input)
    }

    fn add_output(call, name: Text) -> u32 {
        add_port(call, name, Direction::Output)
    }

    fn number_parameter(call, key: Text, value: *mut f64) -> c_int {
        store(read_parameter(call, key, |setup, key| setup.number(key, None)), value)
    }

    fn time_parameter(call, key: Text, value: *mut i64) -> c_int {
        let time = read_parameter(call, key, |setup, key| setup.time(key, None));
        store(time.map(|time| time.as_nanos() as i64), value)
    }

    fn file_parameter(call, key: Text) -> Text {
        let path = in_create(call, |setup| {
            let path = setup.find_file(&lower_case(key))?;
            setup.files.push(path.clone());
            Ok(std::path::absolute(&path).unwrap_or(path))
        });
        let Some(path) = path else { return null() };
        call.lent.push(c_text(&path.to_string_lossy()));
        call.lent[call.lent.len() - 1].as_ptr()
    }

    fn missing_parameter(call, key: Text) {
        if call.failure.is_none() {
            in_create::<()>(call, |setup| Err(setup.missing(&lower_case(key))));
        }
    }

    fn parameter(call, section: Text, key: Text) -> Text {
        let section = if section.is_null() { call.caller.name.clone() } else { lower_case(section) };
        let key = lower_case(key);
        match &call.stage {
            Stage::Creating(setup, _) => setup.document.mark_used(&section, &key),
            Stage::Driving(settings, _) => {
                let setting = settings.iter().rfind(|(name, _)| *name == key);
                return setting.map_or(null(), |(_, value)| value.as_ptr());
            }
            _ => {}
        }
        let word = call.caller.parameters.as_ref().and_then(|all| all.word(&section, &key));
        word.map_or(null(), |word| word.as_ptr())
    }

    fn parent_name(call) -> Text {
        let parent = call.caller.parameters.as_ref().and_then(|all| all.parent(&call.caller.name));
        parent.unwrap_or_default().as_ptr()
    }

    fn send(call, port: u32, number: f64) {
        send_value(call, None, port, Value::Real(number));
    }

    fn send_tuple(call, port: u32, numbers: *const f64, count: usize) {
        send_value(call, None, port, slice(numbers, count).into());
    }

    fn send_stamped(call, stamp: i64, message: *const abi::Message) {
        let (Ok(stamp), [message]) = (u64::try_from(stamp), slice(message, 1)) else {
            return call.fail("it sent a message whose time is negative");
        };
        let value = match slice(message.numbers, message.count) {
            &[number] if message.is_tuple == 0 => Value::Real(number),
            numbers => numbers.into(),
        };
        send_value(call, Some(Time::from_nanos(stamp)), message.port, value);
    }

    fn write_text(call, to_log: c_int, bytes: Text, count: usize) {
        let Stage::Running(context) = &mut call.stage else { return call.misused("write_text") };
        let bytes = slice(bytes.cast::<u8>(), count).to_vec();
        context.notes.push(if to_log == 0 { Note::OutputText(bytes) } else { Note::LogText(bytes) });
    }

    fn random(call) -> f64 {
        draw(call, |streams| streams.uniform().into())
    }

    fn sample(call, name: Text, parameters: *const f64, count: usize) -> f64 {
        let parameters: Vec<_> = slice(parameters, count).iter().map(|&number| number as f32).collect();
        match (&*text(name), &parameters[..]) {
            ("beta", &[a, b]) if [a, b].iter().all(|shape| (1e-37..f32::INFINITY).contains(shape)) => {
                draw(call, |streams| random::beta(streams, a.into(), b.into()))
            }
            ("binomial", &[trials @ 0.0..=2e9, chance @ 0.0..=1.0]) => {
                draw(call, |streams| random::binomial(streams, trials.trunc().into(), chance.into()))
            }
            (name @ ("beta" | "binomial"), _) => call.fail(format!("cannot draw from `{name}` with {parameters:?}")),
            (name, _) => match Distribution::new(name, &parameters) {
                Ok(distribution) => draw(call, |streams| distribution.sample(streams)),
                Err(why) => call.fail(format!("cannot draw from `{name}` with {parameters:?}: {why}")),
            },
        }
    }

    fn legacy_delay(call, seconds: f32) -> i64 {
        call.caller.dialect.delay_in_whole_millis(seconds).map_or(-1, |delay| delay.as_nanos() as i64)
    }

    fn reseed(call) {
        first_rand::note_seed(false);
        draw(call, Streams::reseed);
    }

    fn c_rand(call) -> c_int {
        first_rand::note_draw(call.stage.now().unwrap_or(Time::ZERO));
        draw(call, Streams::c_rand)
    }

    fn c_srand(call, seed: u32) {
        first_rand::note_seed(true);
        draw(call, |streams| streams.c_srand(seed));
    }

    fn c_clock(call) -> u32 {
        first_rand::note_clock();
        draw(call, |streams| streams.clock())
    }
}

fn add_port(call: &mut Call<'_, '_, '_>, name: Text, direction: Direction) -> u32 {
    match &mut call.stage {
        Stage::Creating(_, interface) => interface.add_port(&text(name), direction).0,
        _ => call.fail("ports can be added only while a component is created"),
    }
}

fn in_create<T>(
    call: &mut Call<'_, '_, '_>,
    read: impl FnOnce(&mut Setup<'_, '_>) -> Result<T, Reported>,
) -> Option<T> {
    let Stage::Creating(setup, _) = &mut call.stage else {
        return call.fail("this kind of parameter can be read only while a component is created");
    };
    read(setup).map_err(|reported| call.failure.get_or_insert(Failure::Reported(reported))).ok()
}

fn read_parameter<T>(
    call: &mut Call<'_, '_, '_>,
    key: Text,
    read: impl FnOnce(&mut Setup<'_, '_>, &str) -> Result<T, Reported>,
) -> Option<T> {
    let key = lower_case(key);
    in_create(call, |setup| setup.word(&key).map(|_| read(setup, &key)).transpose()).flatten()
}

#[inline]
fn send_value(call: &mut Call<'_, '_, '_>, stamp: Option<Time>, port: u32, value: Value) {
    match &mut call.stage {
        Stage::Driving(_, read) => **read = Some(value),
        Stage::Running(_) if port as usize >= call.caller.port_count => {
            call.fail(format!("it sent on port number {port}, which it does not have"))
        }
        Stage::Running(_) if call.caller.kernel == Kernel::Classic && value.as_real().is_none() => {
            call.fail("it sent a tuple, which needs --kernel parallel")
        }
        Stage::Running(context) => {
            context.send_stamped(stamp.unwrap_or(context.now()), Port(port), value)
        }
        _ => call.misused("send"),
    }
}

fn draw<T: Default>(call: &mut Call<'_, '_, '_>, from: impl FnOnce(&mut Streams) -> T) -> T {
    call.streams().map(from).unwrap_or_else(|| call.fail("this function has no random numbers"))
}

// The functions below take only pointers that a plugin has passed in the present call.

fn text<'a>(text: Text) -> std::borrow::Cow<'a, str> {
    // SAFETY: the header has plugins pass text that ends with a zero byte.
    unsafe { abi::text(text) }.unwrap_or_default()
}

fn lower_case(name: Text) -> String {
    text(name).to_ascii_lowercase()
}

fn slice<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: the header has plugins pass so many items.
    unsafe { abi::slice(start, count) }
}

fn store<T>(found: Option<T>, place: *mut T) -> c_int {
    // SAFETY: the header has plugins pass a place for the value.
    found.map(|value| unsafe { place.write(value) }).is_some().into()
}

/// A table that may come from an older or a newer header. What it lacks is null.
fn copy_table<T>(table: *const T) -> T {
    let size = slice(table.cast::<usize>(), 1).first().map_or(0, |&size| size.min(size_of::<T>()));
    let mut copy = std::mem::MaybeUninit::<T>::zeroed();
    // SAFETY: a table starts with its size, and holds only numbers and pointers that may be null.
    unsafe {
        copy.as_mut_ptr().cast::<u8>().copy_from(table.cast(), size);
        copy.assume_init()
    }
}
