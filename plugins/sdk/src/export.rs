//! The C functions that cdpp calls, made from the traits.
//!
//! cdpp passes each of them the call in progress, valid arguments, and as `this` only what `create`
//! or `open` of the same type returned. That is the reason for every `unsafe` below.

use std::ffi::{CString, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null;

use crate::abi::{self, c_text};
use crate::host::{Call, duration, host};
use crate::{Atomic, Bag, Context, Driver, DriverSetup, Result, Setup, Value};

/// Makes the crate a plugin with these types. Use it once.
///
/// ```text
/// cdpp_plugin::export! {
///     atomic "valve" => Valve,
///     driver "gpio" => Gpio,
/// }
/// ```
#[macro_export]
macro_rules! export {
    ($($kind:ident $name:literal => $type:ty),+ $(,)?) => {
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn cdpp_plugin_version() -> u32 {
                $crate::abi::VERSION
            }

            #[unsafe(no_mangle)]
            extern "C" fn cdpp_plugin_register(registrar: $crate::Registrar) {
                $(registrar.$kind::<$type>($name);)+
            }
        };
    };
}

/// The call in which a plugin adds its types. Only cdpp can make one.
#[repr(transparent)]
pub struct Registrar(*mut abi::Call);

impl Registrar {
    /// Adds an atomic type.
    pub fn atomic<A: Atomic>(&self, name: &str) {
        let name = c_text(name);
        let table = abi::AtomicType {
            size: size_of::<abi::AtomicType>(),
            name: name.as_ptr(),
            flags: if A::NEEDS_PARALLEL { abi::NEEDS_PARALLEL } else { 0 },
            data: null(),
            create: Some(create::<A>),
            time_advance: Some(time_advance::<A>),
            output: Some(output::<A>),
            internal: Some(internal::<A>),
            external: Some(external::<A>),
            confluent: Some(confluent::<A>),
            init: Some(init::<A>),
            phase: Some(phase::<A>),
            destroy: Some(destroy::<A>),
        };
        host!(self, add_atomic(&raw const table));
    }

    /// Adds a driver.
    pub fn driver<D: Driver>(&self, name: &str) {
        let name = c_text(name);
        let table = abi::DriverType {
            size: size_of::<abi::DriverType>(),
            name: name.as_ptr(),
            open: Some(open::<D>),
            read: Some(read::<D>),
            write: Some(write::<D>),
            close: Some(close::<D>),
            halt: Some(halt::<D>),
        };
        host!(self, add_driver(&raw const table));
    }
}

/// Turns an error or a panic into a failure of the call.
fn guarded<T: Default>(call: *mut abi::Call, work: impl FnOnce(Call) -> Result<T>) -> T {
    let call = Call(call);
    let reason = match catch_unwind(AssertUnwindSafe(|| work(call))) {
        Ok(Ok(value)) => return value,
        Ok(Err(error)) => error.to_string(),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            format!("it panicked: {}", text.unwrap_or("no reason was given"))
        }
    };
    host!(call, fail(c_text(&reason).as_ptr()));
    T::default()
}

/// A component, with the text that `phase` last lent to cdpp.
struct Component<A> {
    model: A,
    phase: Option<CString>,
}

/// Defines a method of an atomic's table, in which `$this` is the component.
macro_rules! method {
    ($name:ident($this:ident, $context:pat $(, $argument:ident: $type:ty)*) -> $result:ty $body:block) => {
        unsafe extern "C" fn $name<A: Atomic>(
            this: *mut c_void,
            call: *mut abi::Call,
            $($argument: $type),*
        ) -> $result {
            // SAFETY: see the top of this file.
            let $this = unsafe { &mut *this.cast::<Component<A>>() };
            guarded(call, |call| {
                let $context = &mut Context(call);
                $body
            })
        }
    };
}

unsafe extern "C" fn create<A: Atomic>(call: *mut abi::Call, _: *const c_void) -> *mut c_void {
    guarded(call, |call| {
        let component = Component { model: A::new(&mut Setup(call))?, phase: None };
        Ok(Box::into_raw(Box::new(component)).cast())
    })
}

method!(init(this, context) -> () { this.model.init(context) });
method!(output(this, context) -> () { this.model.output(context) });
method!(internal(this, context) -> () { this.model.internal(context) });

method!(external(this, context, elapsed: i64, inputs: *const abi::Message, count: usize) -> () {
    // SAFETY: see the top of this file.
    this.model.external(duration(elapsed), Bag(unsafe { abi::slice(inputs, count) }), context)
});

method!(confluent(this, context, inputs: *const abi::Message, count: usize) -> () {
    // SAFETY: see the top of this file.
    this.model.confluent(Bag(unsafe { abi::slice(inputs, count) }), context)
});

method!(time_advance(this, _) -> i64 {
    let nanos = this.model.time_advance().and_then(|advance| advance.as_nanos().try_into().ok());
    Ok(nanos.unwrap_or(abi::INFINITY))
});

method!(phase(this, _) -> abi::Text {
    this.phase = this.model.phase().map(c_text);
    Ok(this.phase.as_ref().map_or(null(), |phase| phase.as_ptr()))
});

unsafe extern "C" fn destroy<A: Atomic>(this: *mut c_void, call: *mut abi::Call) {
    guarded(call, |_| {
        // SAFETY: see the top of this file; and this is the last call with `this`.
        drop(unsafe { Box::from_raw(this.cast::<Component<A>>()) });
        Ok(())
    });
}

unsafe extern "C" fn open<D: Driver>(
    call: *mut abi::Call,
    setup: *const abi::DriverSetup,
) -> *mut c_void {
    guarded(call, |call| {
        // SAFETY: see the top of this file.
        let setup = unsafe {
            let text = |text: &abi::Text| abi::text(*text).map(String::from);
            let names = |names, count| abi::slice(names, count).iter().filter_map(text).collect();
            DriverSetup {
                device: text(&(*setup).device),
                baud: Some((*setup).baud).filter(|&baud| baud != 0),
                inputs: names((*setup).inputs, (*setup).input_count),
                outputs: names((*setup).outputs, (*setup).output_count),
                call,
            }
        };
        Ok(Box::into_raw(Box::new(D::open(&setup)?)).cast())
    })
}

unsafe extern "C" fn read<D: Driver>(this: *mut c_void, call: *mut abi::Call, input: u32) {
    // SAFETY: see the top of this file.
    let driver = unsafe { &mut *this.cast::<D>() };
    guarded(call, |call| {
        if let Some(number) = driver.read(input as usize)? {
            host!(call, send(input, number));
        }
        Ok(())
    });
}

unsafe extern "C" fn write<D: Driver>(
    this: *mut c_void,
    call: *mut abi::Call,
    output: *const abi::Message,
) {
    // SAFETY: see the top of this file.
    let (driver, port, value) =
        unsafe { (&mut *this.cast::<D>(), (*output).port, Value::of(&*output)) };
    guarded(call, |_| driver.write(port as usize, value));
}

unsafe extern "C" fn close<D: Driver>(this: *mut c_void, call: *mut abi::Call) {
    // SAFETY: see the top of this file; and this is the last call with `this`.
    guarded(call, |_| unsafe { Box::from_raw(this.cast::<D>()) }.close());
}

extern "C" fn halt<D: Driver>() {
    // The process is dying already, and a panic must not unwind into it.
    let _ = catch_unwind(D::halt);
}
