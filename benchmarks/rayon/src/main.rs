//! The numeric workloads of ../workloads, as a rayon user would write them.

use rayon::prelude::*;
use std::hint::black_box;
use std::time::Instant;

/// For each number of calls on standard input, prints their milliseconds and the result's digest.
fn serve<T>(job: impl Fn() -> T, digest: impl Fn(T) -> f64) {
    for line in std::io::stdin().lines() {
        let calls: usize = line.unwrap().parse().unwrap();
        let start = Instant::now();
        let result = (0..calls).fold(None, |_, _| Some(black_box(job())));
        let ms = start.elapsed().as_secs_f64() * 1000.0;
        println!("{ms} {}", digest(result.unwrap()));
    }
}

fn sum(size: usize, scale: impl Fn(&f64) -> f64 + Sync, keep: impl Fn(&f64) -> bool + Sync) {
    let values: Vec<f64> = (0..size).map(|i| (i % 1000) as f64 / 1000.0).collect();
    let job = || {
        let scaled = black_box(&values).par_iter().map(&scale);
        scaled.filter(&keep).sum::<f64>()
    };
    serve(job, |total| total);
}

fn escape_time(pixel: u32) -> u16 {
    let re = -2.0 + 2.6 * f64::from(pixel % 800) / 800.0;
    let im = -1.5 + 1.95 * f64::from(pixel / 800) / 600.0;
    let (mut x, mut y, mut steps) = (0.0, 0.0, 0);
    while steps < 400 && x * x + y * y <= 4.0 {
        (x, y) = (x * x - y * y + re, 2.0 * x * y + im);
        steps += 1;
    }
    steps
}

fn mandelbrot() {
    // Left alone, rayon splits too coarsely for work this uneven.
    let pixels = || (0..800 * 600).into_par_iter().with_max_len(1024);
    serve(
        || pixels().map(escape_time).collect::<Vec<_>>(),
        |image| image.into_iter().map(f64::from).sum(),
    );
}

fn hash() {
    let step = |hash: u32, round| (hash ^ (hash >> 15)).wrapping_mul(0x2c1b3c6d) ^ round;
    let job = || {
        let seeds = (0..black_box(400_000u32)).into_par_iter();
        let hashes = seeds.map(|seed| u64::from((0..300).fold(seed, step) >> 8));
        hashes.sum::<u64>()
    };
    serve(job, |total| total as f64);
}

fn verify(&reading: &i32) -> Result<u32, i32> {
    let seed = u32::try_from(reading).map_err(|_| reading)?;
    let step = |hash: u32, round| (hash ^ (hash >> 15)).wrapping_mul(0x2c1b3c6d) ^ round;
    Ok((0..600).fold(seed, step) >> 8)
}

fn fallible() {
    let readings: Vec<i32> = (0..1_000_000)
        .map(|i| if i == 50_000 { -i } else { i })
        .collect();
    // Left alone, rayon gives the second half to the second thread, whose work is all wasted.
    let job = || {
        let verified = |block: &[i32]| block.par_iter().map(verify).collect();
        let blocks: Result<Vec<Vec<u32>>, i32> = readings.chunks(4096).map(verified).collect();
        blocks.map(|blocks| blocks.concat())
    };
    serve(job, |outcome| outcome.err().map_or(0.0, f64::from));
}

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("sum") => sum(40_000_000, |x| x * x * 1.5, |&x| x > 0.5),
        Some("small") => sum(1000, |x| x.sqrt() * 1.5, |&x| x > 1.0),
        Some("mandelbrot") => mandelbrot(),
        Some("hash") => hash(),
        Some("fallible") => fallible(),
        other => panic!("no such workload: {other:?}"),
    }
}
