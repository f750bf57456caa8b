//! `peer JOB TRIALS MILLISECONDS` prints the best time of a batch of trials, in nanoseconds, and their mean.
//! The jobs are those of bench/trials.js and bench/rows/compiled.js.

use rand::{Rng, SeedableRng};
use rand_distr::{Binomial, Exp1, Gamma, LogNormal, Pert, Poisson, StandardNormal, StudentT};
use rand_xoshiro::Xoshiro256PlusPlus as Engine;
use std::{env, hint::black_box, time::Instant};

const STEPS: usize = 100;
const DT: f64 = 1.0 / STEPS as f64;

#[inline(always)]
fn normal(rng: &mut Engine) -> f64 {
    rng.sample(StandardNormal)
}

/// The trials that the batched jobs run side by side, so that the compiler can use vectors.
const LANES: usize = 256;

fn normals(rng: &mut Engine, z: &mut [f64; LANES]) {
    z.iter_mut().for_each(|each| *each = normal(rng));
}

fn time(trial: impl Fn(&mut Engine) -> f64) {
    time_all(|rng, out| out.iter_mut().for_each(|result| *result = trial(rng)))
}

fn time_batches(batch: impl Fn(&mut Engine, &mut [f64; LANES])) {
    time_all(|rng, out| out.chunks_exact_mut(LANES).for_each(|results| batch(rng, results.try_into().unwrap())))
}

fn time_all(fill: impl Fn(&mut Engine, &mut [f64])) {
    let numbers: Vec<f64> = env::args().skip(2).map(|text| text.parse().unwrap()).collect();
    let (mut rng, mut out) = (Engine::seed_from_u64(1), vec![0.0; numbers[0] as usize]);
    let (start, mut best) = (Instant::now(), u128::MAX);
    while best == u128::MAX || start.elapsed().as_secs_f64() * 1e3 < numbers[1] {
        let before = Instant::now();
        fill(&mut rng, &mut out);
        black_box(&out);
        best = best.min(before.elapsed().as_nanos());
    }
    println!("{best} {}", out.iter().sum::<f64>() / numbers[0]);
}

fn main() {
    match env::args().nth(1).unwrap().as_str() {
        "european" => time(|rng| (100.0 * (0.03 + 0.2 * normal(rng)).exp() - 100.0).max(0.0)),
        "asian" => time(|rng| {
            let (mut price, mut sum) = (100.0, 0.0);
            for _ in 0..STEPS {
                price *= (0.03 * DT + 0.02 * normal(rng)).exp();
                sum += price;
            }
            (sum / STEPS as f64 - 100.0).max(0.0)
        }),
        "heston" => time(|rng| {
            let (mut x, mut variance, apart) = (0.0f64, 0.04f64, (1.0f64 - 0.49).sqrt());
            for _ in 0..STEPS {
                let floor = variance.max(0.0);
                let (sd, z) = ((floor * DT).sqrt(), normal(rng));
                x += (0.05 - floor / 2.0) * DT + sd * z;
                variance += 2.0 * (0.04 - floor) * DT + 0.3 * sd * (-0.7 * z + apart * normal(rng));
            }
            (100.0 * x.exp() - 100.0).max(0.0)
        }),
        "batched-european" => time_batches(|rng, out| {
            normals(rng, out);
            out.iter_mut().for_each(|z| *z = (100.0 * (0.03 + 0.2 * *z).exp() - 100.0).max(0.0));
        }),
        "batched-asian" => time_batches(|rng, out| {
            let (mut price, mut sum, mut z) = ([100.0; LANES], [0.0; LANES], [0.0; LANES]);
            for _ in 0..STEPS {
                normals(rng, &mut z);
                z.iter_mut().for_each(|z| *z = (0.03 * DT + 0.02 * *z).exp());
                for i in 0..LANES {
                    price[i] *= z[i];
                    sum[i] += price[i];
                }
            }
            (0..LANES).for_each(|i| out[i] = (sum[i] / STEPS as f64 - 100.0).max(0.0));
        }),
        "batched-heston" => time_batches(|rng, out| {
            let (mut x, mut variance, apart) = ([0.0f64; LANES], [0.04f64; LANES], (1.0f64 - 0.49).sqrt());
            let (mut z, mut w) = ([0.0; LANES], [0.0; LANES]);
            for _ in 0..STEPS {
                normals(rng, &mut z);
                normals(rng, &mut w);
                for i in 0..LANES {
                    let floor = variance[i].max(0.0);
                    let sd = (floor * DT).sqrt();
                    x[i] += (0.05 - floor / 2.0) * DT + sd * z[i];
                    variance[i] += 2.0 * (0.04 - floor) * DT + 0.3 * sd * (-0.7 * z[i] + apart * w[i]);
                }
            }
            (0..LANES).for_each(|i| out[i] = (100.0 * x[i].exp() - 100.0).max(0.0));
        }),
        "losses" => {
            let (count, size) = (Poisson::new(5.0f64).unwrap(), LogNormal::new(10.0f64, 1.5).unwrap());
            time(|rng| (0..rng.sample(count) as u32).map(|_| rng.sample(size).min(1e6)).sum())
        }
        "epidemic" => time(|rng| {
            let (mut time, mut well, mut ill) = (0.0, 199.0, 1.0);
            while ill > 0.0 {
                let spread = 2.0 * well * ill / 200.0;
                let rate: f64 = spread + ill;
                time += rng.sample::<f64, _>(Exp1) / rate;
                if rng.gen::<f64>() * rate < spread {
                    well -= 1.0;
                    ill += 1.0;
                } else {
                    ill -= 1.0;
                }
            }
            time
        }),
        "herd" => time(|rng| {
            let mut size = 200;
            for year in 0..20 {
                let food = rng.sample(Gamma::new(2.0 + size as f64 / 50.0 + year as f64 / 7.0, 1.0).unwrap());
                size = 40 + rng.sample(Binomial::new(size, food / (food + 1.5)).unwrap());
            }
            size as f64
        }),
        "barrier" => time(|rng| {
            let mut price = 100.0;
            for _ in 0..STEPS {
                price *= (0.03 * DT + 0.02 * normal(rng)).exp();
                if price < 90.0 {
                    return 0.0;
                }
            }
            (price - 100.0f64).max(0.0)
        }),
        "project" => {
            let tasks = [(10.0f64, 15.0, 30.0), (40.0, 60.0, 120.0), (5.0, 8.0, 20.0)].map(|(min, mode, max)| Pert::new(min, max, mode).unwrap());
            time(|rng| {
                let planned: f64 = tasks.iter().map(|task| rng.sample(task)).sum();
                planned + if rng.gen::<f64>() < 0.2 { 5.0 + 20.0 * rng.gen::<f64>() } else { 0.0 }
            })
        }
        "garch" => {
            let shock = StudentT::new(6.0f64).unwrap();
            time(|rng| {
                let (mut sum, mut variance) = (0.0, 1e-4f64);
                for _ in 0..STEPS {
                    let change = variance.sqrt() * rng.sample(shock);
                    sum += change;
                    variance = 2e-6 + 0.05 * change * change + 0.9 * variance;
                }
                sum
            })
        }
        "queue" => {
            let service = Gamma::new(2.0f64, 0.4).unwrap();
            time(|rng| {
                let (mut wait, mut total) = (0.0f64, 0.0);
                for _ in 0..STEPS {
                    wait = (wait + rng.sample(service) - rng.sample::<f64, _>(Exp1)).max(0.0);
                    total += wait;
                }
                total / STEPS as f64
            })
        }
        other => panic!("no job {other}"),
    }
}
