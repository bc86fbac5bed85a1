//! The parameters of the built-in atomics.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use super::{AtomicType, Instance, Registry, Setup};
use crate::input::{Reported, suggest};
use crate::library::random::Distribution;
use crate::library::{
    Blueprint, ConstGenerator, Cpu, Devstone, Generator, Qss, QssParameters, Queue, RandomDelay,
    Trafico, Transducer,
};
use crate::model::{Atomic, Dialect, DialectName, Interface, Time};

pub fn register(registry: &mut Registry) {
    registry.register(
        "generator",
        BuiltIn::new(Generator::interface, generator)
            .described(|own| Blueprint::Generator(own.clone())),
    );
    registry.register(
        "constgenerator",
        BuiltIn::new(ConstGenerator::interface, const_generator)
            .described(|own| Blueprint::ConstGenerator(own.clone())),
    );
    registry.register(
        "queue",
        BuiltIn::new(Queue::interface, |setup| setup.time("preparation", None).map(Queue::new))
            .described(|own| Blueprint::Queue(own.clone())),
    );
    registry.register(
        "cpu",
        BuiltIn::new(Cpu::interface, |setup| random_delay(setup).map(Cpu::new))
            .described(|own| Blueprint::Cpu(own.clone())),
    );
    registry.register(
        "transducer",
        BuiltIn::new(Transducer::interface, transducer)
            .described(|own| Blueprint::Transducer(own.clone())),
    );
    registry.register("trafico", BuiltIn::new(Trafico::interface, |_| Ok(Trafico::default())));
    registry.register("devstone", BuiltIn::new(Devstone::interface, |_| Ok(Devstone::default())));
    registry
        .register("qss1", BuiltIn::new(|_| Qss::interface(1), |setup| qss(1, setup)).parallel());
    registry
        .register("qss2", BuiltIn::new(|_| Qss::interface(2), |setup| qss(2, setup)).parallel());
    registry
        .register("qss3", BuiltIn::new(|_| Qss::interface(3), |setup| qss(3, setup)).parallel());
}

struct BuiltIn<A> {
    ports: fn(Dialect) -> Interface,
    read: fn(&mut Setup<'_, '_>) -> Result<A, Reported>,
    interface: Option<Arc<Interface>>,
    needs_parallel: bool,
    describe: Option<fn(&A) -> Blueprint>,
}

impl<A> BuiltIn<A> {
    fn new(
        ports: fn(Dialect) -> Interface,
        read: fn(&mut Setup<'_, '_>) -> Result<A, Reported>,
    ) -> Self {
        Self { ports, read, interface: None, needs_parallel: false, describe: None }
    }

    fn described(self, describe: fn(&A) -> Blueprint) -> Self {
        Self { describe: Some(describe), ..self }
    }

    fn parallel(self) -> Self {
        Self { needs_parallel: true, ..self }
    }
}

impl<A: Atomic + 'static> AtomicType for BuiltIn<A> {
    fn create(&mut self, setup: &mut Setup<'_, '_>) -> Result<Instance, Reported> {
        let interface = self.interface.get_or_insert_with(|| Arc::new((self.ports)(setup.dialect)));
        let atomic = (self.read)(setup)?;
        let describe = self.describe.filter(|_| setup.options.keep_origins);
        let blueprint = describe.map(|describe| Arc::new(describe(&atomic)));
        Ok(Instance { blueprint, ..Instance::new(Arc::clone(interface), atomic) })
    }

    fn needs_parallel(&self) -> bool {
        self.needs_parallel
    }

    /// The built-ins that need the parallel kernel came with CD++ 4.
    fn written_for(&self) -> Option<DialectName> {
        self.needs_parallel.then_some(DialectName::Santi)
    }
}

fn random_delay(setup: &mut Setup<'_, '_>) -> Result<RandomDelay, Reported> {
    let name = setup.required("distribution")?;
    let Some((_, keys)) = Distribution::KINDS.into_iter().find(|kind| kind.0 == name.text) else {
        let names = Distribution::KINDS.map(|kind| kind.0);
        let help = suggest(name.text, names)
            .unwrap_or_else(|| format!("the distributions are {}", names.join(", ")));
        return Err(setup.fail(
            name.span,
            format!("unknown distribution `{}`", name.text),
            Some(help),
        ));
    };
    let read = |&key: &&str| match key {
        "degreesfreedom" => setup.number(key, None),
        _ => setup.seconds(key),
    };
    let read: Vec<_> = keys.iter().map(read).map(|read| read.map(|number| number as f32)).collect();
    let parameters = read.into_iter().collect::<Result<Vec<_>, _>>()?;
    let distribution = Distribution::new(name.text, &parameters).map_err(|why| {
        setup.fail(name.span, format!("this distribution cannot be used: {why}"), None)
    })?;
    setup.streams.reseed();
    Ok(RandomDelay { distribution, dialect: setup.dialect })
}

fn generator(setup: &mut Setup<'_, '_>) -> Result<Generator, Reported> {
    let (initial, increment) =
        (whole_number(setup, "initial", 0.0), whole_number(setup, "increment", 1.0));
    Ok(Generator::new(random_delay(setup)?, initial?, increment?))
}

fn whole_number(setup: &mut Setup<'_, '_>, key: &str, default: f64) -> Result<f64, Reported> {
    let number = setup.number(key, Some(default))?;
    if let Some(word) = (number.fract() != 0.0).then(|| setup.word(key)).flatten() {
        let message =
            format!("`{key}` is a whole number, so this is read as {}", number.trunc() + 0.0);
        setup.diagnostics.add(setup.document.warning(word.span, message));
    }
    Ok(number.trunc() + 0.0)
}

fn const_generator(setup: &mut Setup<'_, '_>) -> Result<ConstGenerator, Reported> {
    Ok(ConstGenerator { period: setup.time("frecuency", None)? })
}

fn transducer(setup: &mut Setup<'_, '_>) -> Result<Transducer, Reported> {
    let [period, unit] =
        ["frecuence", "timeunit"].map(|key| setup.time(key, Some(Time::from_secs(60))));
    Ok(Transducer::new(period?, unit?))
}

fn qss(order: usize, setup: &mut Setup<'_, '_>) -> Result<Qss, Reported> {
    let keys =
        [("x0", None), ("dqrel", None), ("dqmin", None), ("gain", Some(1.0)), ("debug", Some(0.0))];
    let [initial, relative, least, gain, debug] =
        keys.map(|(key, default)| setup.number(key, default));
    let trace =
        if debug? == 0.0 { None } else { Some(Box::new(DebugFile::new(setup)?) as Box<dyn Write>) };
    Ok(Qss::new(
        order,
        QssParameters {
            initial: initial?,
            relative_quantum: relative?,
            least_quantum: least?,
            gain: gain?,
            trace,
        },
    ))
}

/// `NAME.csv` in the working directory, created at the first write so that loading writes nothing.
struct DebugFile {
    name: String,
    file: Option<BufWriter<File>>,
}

impl DebugFile {
    fn new(setup: &mut Setup<'_, '_>) -> Result<Self, Reported> {
        if setup.name.text.contains(['/', '\\', ':']) {
            return Err(setup.fail(
                setup.name.span,
                "`debug` needs a component name that can be a file name",
                None,
            ));
        }
        let mut name = format!("{}.csv", setup.name.text);
        if setup.own_results.iter().any(|taken| *taken == *name) {
            name = format!("{}-{}.csv", setup.name.text, setup.id.0);
            let message = format!(
                "an earlier `{}` has `debug` too, so this one writes {name}",
                setup.name.text
            );
            setup.diagnostics.add(setup.document.warning(setup.name.span, message));
        }
        setup.own_results.push(name.as_str().into());
        Ok(Self { name, file: None })
    }
}

impl Write for DebugFile {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        match &mut self.file {
            Some(file) => file.write(bytes),
            None => self.file.insert(BufWriter::new(File::create(&self.name)?)).write(bytes),
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.file.iter_mut().try_for_each(Write::flush)
    }
}
