//! The constants and the pure functions, as CD++ defines them. Several are not the
//! textbook's, but users' results depend on them.

use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

use super::finite;

const UNDEFINED: f64 = f64::NAN;
/// From here on, every number is even.
const MAX_EXACT: f64 = (1u64 << 53) as f64;
const MAX_PRIME_INDEX: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub struct Unary(fn(f64) -> f64);

#[derive(Clone, Copy, Debug)]
pub struct Binary(fn(f64, f64) -> f64);

pub type Predicate = fn(f64) -> bool;

impl Unary {
    pub const ARC_TANGENT: Self = Self(f64::atan);

    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        if x.is_nan() { UNDEFINED } else { finite(self.0(x)) }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        if a.is_nan() || b.is_nan() { UNDEFINED } else { finite(self.0(a, b)) }
    }
}

pub const CONSTANTS: &[(&str, f64)] = &[
    ("pi", PI),
    ("e", E),
    ("inf", f64::MAX),
    ("golden", std::f64::consts::GOLDEN_RATIO),
    ("catalan", 0.915_965_594_177_2),
    ("euler_gamma", std::f64::consts::EULER_GAMMA),
    ("accel", 9.80665),
    ("light", 299_792_458.0),
    ("grav", 6.67258e-11),
    ("planck", 6.626_075_5e-34),
    ("avogadro", 6.022_136_7e23),
    ("faraday", 96_485.309),
    ("boltzmann", 1.380_658e-23),
    ("stefan_boltzmann", 5.67051e-8),
    ("ideal_gas", 22.4141),
    ("rydberg", 10_973_731.534),
    ("bohr_radius", 5.291_772_49e-11),
    ("bohr_magneton", 9.274_015_4e-24),
    ("electron_charge", 1.602_177_33e-19),
    ("electron_mass", 9.109_389_8e-28),
    ("proton_mass", 1.672_623_1e-24),
    ("neutron_mass", 1.674_928_6e-24),
    ("amu", 1.660_540_2e-27),
    ("pem", 1_836.152_701),
];

pub const UNARY: &[(&str, Unary)] = &[
    ("trunc", Unary(floor)),
    ("truncupper", Unary(f64::ceil)),
    ("round", Unary(f64::round_ties_even)),
    ("fractional", Unary(|x| x.fract().copysign(x))),
    ("abs", Unary(f64::abs)),
    ("sign", Unary(sign)),
    ("sqrt", Unary(f64::sqrt)),
    ("exp", Unary(f64::exp)),
    ("ln", Unary(|x| only_if(x > 0.0, x.ln()))),
    ("log", Unary(|x| only_if(x > 0.0, x.log10()))),
    ("sin", Unary(f64::sin)),
    ("cos", Unary(f64::cos)),
    ("tan", Unary(tangent)),
    ("sinh", Unary(f64::sinh)),
    ("cosh", Unary(f64::cosh)),
    ("tanh", Unary(f64::tanh)),
    ("asin", Unary(f64::asin)),
    ("acos", Unary(f64::acos)),
    ("atan", Unary::ARC_TANGENT),
    ("asinh", Unary(f64::asinh)),
    ("acosh", Unary(f64::acosh)),
    ("atanh", Unary(f64::atanh)),
    ("sec", Unary(|x| reciprocal(x.cos()))),
    ("cosec", Unary(|x| reciprocal(x.sin()))),
    ("cotan", Unary(|x| reciprocal(x.tan()))),
    ("sech", Unary(|x| reciprocal(x.cosh()))),
    ("cosech", Unary(|x| reciprocal(x.sinh()))),
    ("asec", Unary(|x| (x / (x * x - 1.0).sqrt()).atan() + sign(sign(x) - 1.0) * FRAC_PI_2)),
    ("acotan", Unary(|x| x.atan() + FRAC_PI_2)),
    ("asech", Unary(|x| if x == 0.0 { f64::MAX } else { ((1.0 - x * x + 1.0).sqrt() / x).ln() })),
    ("acosech", Unary(|x| ((x * x + 1.0 + 1.0).sqrt() / x.abs()).ln())),
    ("acotanh", Unary(|x| ((x + 1.0) / (x - 1.0)).ln() / 2.0)),
    ("fact", Unary(factorial)),
    ("nextprime", Unary(next_prime)),
    ("nth_prime", Unary(nth_prime)),
    ("radtodeg", Unary(|x| x * 180.0 / PI)),
    ("degtorad", Unary(|x| x * PI / 180.0)),
    ("ctof", Unary(fahrenheit)),
    ("ftoc", Unary(celsius)),
    ("ctok", Unary(|x| x + 273.0)),
    ("ktoc", Unary(|x| x - 273.0)),
    ("ftok", Unary(|x| celsius(x) + 273.0)),
    ("ktof", Unary(|x| fahrenheit(x - 273.0))),
];

pub const BINARY: &[(&str, Binary)] = &[
    ("remainder", Binary(remainder)),
    ("min", Binary(|a, b| if a < b { a } else { b })),
    ("max", Binary(|a, b| if a > b { a } else { b })),
    ("power", Binary(|a, b| only_if(a >= 0.0 && is_whole(b), a.powf(b)))),
    ("root", Binary(root)),
    ("logn", Binary(|v, n| only_if(v > 0.0 && n > 0.0, v.ln() / n.ln()))),
    ("comb", Binary(combinations)),
    ("gcd", Binary(common_divisor)),
    ("lcm", Binary(|a, b| if a == 0.0 && b == 0.0 { 0.0 } else { a / common_divisor(a, b) * b })),
    ("hip", Binary(|a, b| only_if(a >= 0.0 && b >= 0.0, (a * a + b * b).sqrt()))),
    ("recttopolar_r", Binary(|x, y| (x * x + y * y).sqrt())),
    ("polartorect_x", Binary(|r, angle| only_if(r >= 0.0, r * angle.cos()))),
    ("polartorect_y", Binary(|r, angle| only_if(r >= 0.0, r * angle.sin()))),
];

pub const PREDICATES: &[(&str, Predicate)] = &[
    ("even", |x| is_whole(x / 2.0)),
    ("odd", |x| is_whole(x) && !is_whole(x / 2.0)),
    ("isint", is_whole),
    ("isprime", is_odd_prime),
    ("isundefined", f64::is_nan),
];

fn only_if(is_defined: bool, value: f64) -> f64 {
    if is_defined { value } else { UNDEFINED }
}

pub fn is_whole(x: f64) -> bool {
    x == x as i64 as f64 || x.abs() >= MAX_EXACT
}

/// Models use it everywhere, and without SSE 4 that of the library is a long function.
fn floor(x: f64) -> f64 {
    let cut = f64::from(x as i32);
    if x.abs() < 2e9 { (cut - f64::from(u8::from(cut > x))).copysign(x) } else { x.floor() }
}

/// The `Round` of graphs.
#[inline]
pub fn round_negatives_down(x: f64) -> f64 {
    if x < 0.0 { x.floor() } else { x.round() }
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn reciprocal(x: f64) -> f64 {
    if x == 0.0 { f64::MAX } else { 1.0 / x }
}

fn fahrenheit(celsius: f64) -> f64 {
    9.0 * celsius / 5.0 + 32.0
}

fn celsius(fahrenheit: f64) -> f64 {
    (fahrenheit - 32.0) * 5.0 / 9.0
}

fn tangent(x: f64) -> f64 {
    let angle = x % TAU;
    let is_pole = [FRAC_PI_2, PI * 3.0 / 2.0].iter().any(|pole| (angle - pole).abs() <= 7.55e-8);
    if is_pole { f64::MAX } else { angle.tan() }
}

/// Models pack several fields into the digits of a value, so whole numbers get a short cut.
fn remainder(a: f64, b: f64) -> f64 {
    let (whole_a, whole_b) = (a as i32, b as i32);
    match whole_a.checked_rem(whole_b) {
        Some(rest) if f64::from(whole_a) == a && f64::from(whole_b) == b => {
            f64::from(rest).copysign(a)
        }
        _ => a % b,
    }
}

fn root(v: f64, n: f64) -> f64 {
    only_if(v >= 0.0 && n != 0.0, if v == 0.0 { 0.0 } else { (1.0 / n * v.ln()).exp() })
}

fn factorial(n: f64) -> f64 {
    match n {
        _ if n < 0.0 || !is_whole(n) => UNDEFINED,
        ..=20.0 => (1..=n as u64).product::<u64>() as f64,
        _ => f64::MAX,
    }
}

fn combinations(m: f64, k: f64) -> f64 {
    if !is_whole(m) || !is_whole(k) || m < k || m <= 0.0 {
        return UNDEFINED;
    }
    // The product of CD++ rounds in its own way. Beyond 1,100 factors, use its mirror image,
    // which is either short or overflows.
    let k = if k > 1100.0 { k.min(m - k).min(1100.0) } else { k };
    (0..k as u32).map(f64::from).fold(1.0, |product, step| product * ((m - step) / (k - step)))
}

fn common_divisor(a: f64, b: f64) -> f64 {
    if !is_whole(a) || !is_whole(b) {
        return UNDEFINED;
    }
    let (mut a, mut b) = (a.max(b), a.min(b));
    while b != 0.0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The `isPrime` of CD++, which refuses 2 and accepts 1.
fn is_odd_prime(x: f64) -> bool {
    let mut divisors = (3..=x.sqrt() as u64).step_by(2);
    x > 0.0
        && is_whole(x)
        && !is_whole(x / 2.0)
        && divisors.all(|by| !(x as u64).is_multiple_of(by))
}

fn next_prime(x: f64) -> f64 {
    if x < 2.0 {
        return 2.0;
    }
    let mut candidates = (x.min(MAX_EXACT) as u64 + 1..MAX_EXACT as u64).map(|n| n as f64);
    candidates.find(|&n| is_odd_prime(n)).unwrap_or(f64::MAX)
}

fn nth_prime(n: f64) -> f64 {
    if !is_whole(n) || !(1.0..=MAX_PRIME_INDEX).contains(&n) {
        return UNDEFINED;
    }
    // The millionth prime is below 16 million.
    let mut is_multiple = vec![false; 16 * n as usize];
    let mut primes = (2..is_multiple.len()).filter(|&number| {
        let is_prime = !is_multiple[number];
        if is_prime {
            is_multiple.iter_mut().step_by(number).for_each(|multiple| *multiple = true);
        }
        is_prime
    });
    primes.nth(n as usize - 1).map_or(UNDEFINED, |prime| prime as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_equal_the_library_bit_for_bit() {
        let sizes =
            [0.0, 1e-300, 0.5, 1.0, 2.5, 3.0, 7.0, 1_999_999_999.5, 2_147_483_648.0, 1e15, 1e300];
        let numbers = || sizes.into_iter().flat_map(|size| [size, -size]);
        for a in numbers() {
            assert_eq!(floor(a).to_bits(), a.floor().to_bits(), "{a}");
            for b in numbers().filter(|&b| b != 0.0) {
                assert_eq!(remainder(a, b).to_bits(), (a % b).to_bits(), "{a} % {b}");
            }
        }
    }
}
