//! The seeds that CD++ 3 and 4 make from the wall clock, on a system with the GNU C library.

const ALPHABET: &[u8] =
    br#"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!@#$%^&*()_+[];:'\"<>?,./"#;

/// Twenty values of `rand()` make a phrase, which RANLIB hashes into the `start` seeds.
pub fn from_clock(clock: u32, start: [u64; 2]) -> [u64; 2] {
    gnu_rand(clock).take(20).fold(start, |[first, second], drawn| {
        let letter = 50 + (drawn % 50) as u8;
        let place = ALPHABET.iter().position(|&other| other == letter);
        let code =
            place.map(|place| (place as u64 + 1) % 64).filter(|&code| code != 0).unwrap_or(63);
        let digits = [1, 2, 3, 4, 5].map(|step| (code + 62 - step) % 63 + 1);
        let in_base_64 = |number, &digit| number * 64 + digit;
        let (rising, falling) =
            (digits.iter().rev().fold(0, in_base_64), digits.iter().fold(0, in_base_64));
        [first + rising, second + falling].map(|seed| seed % (1 << 30))
    })
}

/// An additive generator with lags of 31 and 3, filled by the generator of Park and Miller.
fn gnu_rand(seed: u32) -> impl Iterator<Item = u32> {
    let mut word = i64::from(seed.max(1) as i32);
    let mut state: [u32; 31] = std::array::from_fn(|_| {
        let next = (word * 16_807).rem_euclid(i32::MAX.into());
        std::mem::replace(&mut word, next) as u32
    });
    let values = (0..).map(move |step: usize| {
        let (front, rear) = ((step + 3) % 31, step % 31);
        state[front] = state[front].wrapping_add(state[rear]);
        state[front] >> 1
    });
    values.skip(310)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seeds_are_those_of_cdpp_4() {
        assert_eq!(gnu_rand(1).take(2).collect::<Vec<_>>(), [1_804_289_383, 846_930_886]);
        let seeds = |clock| from_clock(clock, [1_234_567_890, 123_456_789]);
        assert_eq!(seeds(1_500_000_000), [932_932_932, 117_783_925]);
        assert_eq!(seeds(3_000_000_000), [694_585_723, 969_689_580]);
    }
}
