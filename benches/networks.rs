//! Where the learned methods spend their time, as ratios within one run.
//!
//! `TSPLIB_DIR=folder cargo bench --bench networks [-- WIDE_MODEL.onnx]`

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use tourstart::{Control, Device, Engine, Instance, Method, Options, Problem, Settings, Solver};

/// The best of three runs: its seconds, and the share of them that was spent inside the engine.
fn time(
    instance: &Instance,
    method: Method,
    engine: Engine,
    threads: usize,
    model: Option<&PathBuf>,
) -> Result<(f64, f64)> {
    let (mut settings, mut options) = (Settings::default(), Options::default());
    (settings.engine, settings.device, settings.threads) = (engine, Device::Cpu, Some(threads));
    settings.models.extend(model.cloned());
    options.method = Some(method);
    let solver = Solver::new(&settings)?;
    let network = solver.network(method)?;
    let mut best = (f64::INFINITY, 0.0);
    for _ in 0..3 {
        let (problem, busy, began) = (Problem::new(instance.clone()), network.busy(), Instant::now());
        solver.solve(&problem, &options, &Control::default())?;
        let seconds = began.elapsed().as_secs_f64();
        if seconds < best.0 {
            best = (seconds, (network.busy() - busy).as_secs_f64() / seconds);
        }
    }
    Ok(best)
}

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::var_os("TSPLIB_DIR").context("set TSPLIB_DIR to a folder of TSPLIB")?);
    let wide = std::env::args().skip(1).find(|word| !word.starts_with('-')).map(PathBuf::from);
    let (large, small) = (Instance::read(folder.join("d18512.tsp"))?, Instance::read(folder.join("kroA100.tsp"))?);
    println!(
        "| d18512 | engine | 1 thread, s | in the network | 2 threads, s | speed-up | against raster, 1 and 2 threads |"
    );
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
    let mut remarks = Vec::new();
    for engine in [Engine::OnnxRuntime, Engine::Embedded] {
        let mut raster = None;
        for method in [Method::Raster, Method::Graph] {
            let ((one, inside), (two, _)) =
                (time(&large, method, engine, 1, None)?, time(&large, method, engine, 2, None)?);
            let (raster_one, raster_two) = *raster.get_or_insert((one, two));
            let (share, gain, ratios) = (100.0 * inside, one / two, [raster_one / one, raster_two / two]);
            println!(
                "| `{method}` | {engine} | {one:.2} | {share:.0} % | {two:.2} | {gain:.2} | {:.1}, {:.1} |",
                ratios[0], ratios[1]
            );
        }
        if wide.is_some() {
            let [narrow, wide] = [None, wide.as_ref()].map(|model| time(&small, Method::Raster, engine, 1, model));
            remarks.push(format!(
                "kroA100, {engine}: the shipped model is {:.0} times as fast as the wide one",
                wide?.0 / narrow?.0
            ));
        }
    }
    remarks.iter().for_each(|remark| println!("\n{remark}"));
    Ok(())
}
