//! The kernel against the core's limit, through the public API. docs/tuning.md explains it.
//!
//! `cargo bench -- SECTION...` runs only the sections named.
#![allow(unsafe_code)]

// The one private piece: the guard is timed by itself, as no build is without it.
mod dense;
#[allow(dead_code, unused_imports)]
#[path = "../../src/float_mode.rs"]
mod float_mode;
mod timing;
mod yardsticks;

use std::hint::black_box;

use qhfm::{Angles, Backend, Hasher, Params};
use timing::{Source, Work, best_rates, constant, feeding, random};
use yardsticks::{PlainLoops, peak_operations};

const ROUNDS: usize = 1000;
/// In bytes times nodes: under a millisecond, which often fits between two disturbances.
const PIECE_WORK: usize = 60_000;

const SECTIONS: [(&str, fn()); 5] = [
    ("instances", || against_the_limit(&[15, 17, 25, 33, 37], Angles::default(), 16)),
    ("custom", || against_the_limit(&[65, 129, 1001], Angles::new(0.3, 1.2, 0.9).unwrap(), 24)),
    ("calls", calls),
    ("cliffs", cliffs),
    ("dense", dense::against_the_limit),
];

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|a| !a.starts_with('-')).collect();
    let known = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = named.iter().find(|name| !known.contains(&name.as_str())) {
        eprintln!("unknown section {unknown}: choose from {}", known.join(", "));
        std::process::exit(2);
    }
    for (name, section) in SECTIONS {
        if named.is_empty() || named.iter().any(|wanted| wanted == name) {
            println!("\n== {name}");
            section();
        }
    }
}

fn ring(nodes: usize, angles: Angles) -> Params {
    Params::builder().nodes(nodes).angles(angles).build().unwrap()
}

fn long_message(params: Params, backend: Backend, source: Source) -> Work<'static> {
    let mut hasher = Hasher::with_backend(params, backend);
    hasher.update(source(params.nodes())); // Past the start, while the walker is still spreading.
    feeding(PIECE_WORK / params.nodes(), source, move |bytes| _ = hasher.update(bytes))
}

fn against_the_limit(sizes: &[usize], angles: Angles, operations_a_node: usize) {
    println!("The limit is the peak over {operations_a_node}n operations a bit.");
    let sets: Vec<Params> = sizes.iter().map(|&nodes| ring(nodes, angles)).collect();
    // Timed apart from the kernel, as a core runs slowly for a while after it changes vector width.
    let plain_loops = |&params: &Params| {
        let mut loops = PlainLoops::new(params);
        feeding(PIECE_WORK / params.nodes(), random, move |bytes| loops.update(bytes))
    };
    let plain = best_rates(sets.iter().map(plain_loops).collect(), ROUNDS / 10);
    for backend in Backend::available() {
        let rivals = |&params: &Params| -> [Work; 3] {
            [
                Box::new(move || peak_operations(backend, 50_000)),
                long_message(params, backend, random),
                long_message(params, backend, constant::<0>),
            ]
        };
        let rates = best_rates(sets.iter().flat_map(rivals).collect(), ROUNDS);
        let peak = rates.iter().step_by(3).fold(0.0_f64, |peak, &rate| peak.max(rate));
        println!("\n{backend}: peak {:.1} G operations/s", peak / 1e9);
        println!("    n    MB/s  of limit  on zeros  x plain loops");
        for ((nodes, [_, rate, zeros]), plain) in sizes.iter().zip(rates.as_chunks().0).zip(&plain)
        {
            let percent = 100.0 * (8 * operations_a_node * nodes) as f64 / peak;
            let (share, on_zeros, gain) = (rate * percent, zeros * percent, rate / plain);
            println!("{nodes:5}{:8.2}{share:9.0}%{on_zeros:9.0}%{gain:15.1}", rate / 1e6);
        }
    }
}

fn calls() {
    const KEY: usize = 16;
    /// A digest enters the guard to walk, to add up the probabilities, and to cut the blocks.
    const GUARDS_A_DIGEST: f64 = 3.0;
    let (params, backend) = (Params::QHFM_264, Backend::active().unwrap());
    let counted = |count: usize, once: fn()| -> Work {
        Box::new(move || (0..count).inspect(|_| once()).count())
    };
    let rivals = vec![
        long_message(params, backend, random),
        feeding(100 * KEY, random, |keys| {
            keys.chunks(KEY).for_each(|key| _ = black_box(qhfm::digest(key, params)));
        }),
        counted(10_000, || float_mode::in_default_mode(|| ())),
        counted(10, || _ = black_box(Angles::new(black_box(0.3), 1.2, 0.9))),
        // Its cosine needs the most terms, and a second try.
        counted(10, || _ = black_box(Angles::new(black_box(1.5707963267948963), 1.2, 0.9))),
    ];
    let [long, keys, guards, angles, steep] = best_rates(rivals, ROUNDS)[..] else {
        unreachable!()
    };
    println!("{params} on {backend}: {:.2} MB/s on a long message", long / 1e6);
    println!("keys of {KEY} bytes through digest: {:.0}% of that", 100.0 * keys / long);
    let guard_share = GUARDS_A_DIGEST / guards / (KEY as f64 / keys);
    println!("the floating-point guard: {:.2}% of such a digest", 100.0 * guard_share);
    println!(
        "three custom angles: {:.0} µs, or {:.0} with one next to pi/2",
        1e6 / angles,
        1e6 / steep
    );
}

fn cliffs() {
    println!(
        "Time for each byte and node from a message's start, against qhfm-264 on random bytes."
    );
    let sources: [Source; 3] = [random, constant::<0>, constant::<255>];
    let sizes = [(33, 100_000), (1001, 4000), (4001, 2000), (16_001, 2000), (65_535, 1000)];
    let rivals = |&(nodes, size): &(usize, usize)| {
        let params = ring(nodes, Angles::default());
        sources.map(|source| {
            feeding(size, source, move |data| _ = black_box(qhfm::digest(data, params)))
        })
    };
    let rates = best_rates(sizes.iter().flat_map(rivals).collect(), 3);
    println!("  nodes   bytes   random    zeros     ones");
    for ((nodes, size), row) in sizes.iter().zip(rates.as_chunks::<3>().0) {
        let slowdowns =
            row.map(|rate| format!("{:8.1}x", 33.0 * rates[0] / (*nodes as f64 * rate)));
        println!("{nodes:7}{size:8}{}", slowdowns.concat());
    }
}
