//! What CUDA needs beyond ONNX Runtime itself: NVIDIA's libraries, and a proof that they work.

use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use super::discovery::entries;
use super::model::{Model, OUTPUT};
use super::runtime::Library;
use super::session::{Session, Tensor};

/// How the names of the libraries begin that the provider needs, each after those that it needs itself.
const NVIDIA: [&str; 8] = ["cudart", "nvJitLink", "cublasLt", "cublas", "nvrtc", "curand", "cufft", "cudnn"];

const PROBE_INPUT: &str = "x";

/// Whether the device takes the model and can convolve. cuDNN is loaded only by the first convolution.
pub fn try_out(library: &Library, device: u16, model: &Model) -> Result<(), String> {
    for path in library.cuda_build.iter().flat_map(|build| from_pip(build)) {
        if let Err(cause) = ort::util::preload_dylib(&path) {
            log::info!("cannot load {}: {cause}", path.display());
        }
    }
    library.session(&model.bytes, Some(device))?;
    convolve(&mut library.session(&probe(), Some(device))?)
}

/// NVIDIA's libraries that pip has put beside the package `onnxruntime`, where the system's loader does not look.
fn from_pip(library: &Path) -> Vec<PathBuf> {
    let Some(site) = library.ancestors().nth(3) else { return Vec::new() };
    let packages = entries(&site.join("nvidia"), |_| true);
    let folders = packages.iter().flat_map(|at| [at.join("lib"), at.join("bin"), at.join("bin").join(ARCH)]);
    let files = folders.flat_map(|folder| entries(&folder, |name| name.contains(DLL_SUFFIX)));
    // As in `libcublas.so.13` or `cublas64_13.dll`. On Windows, cuDNN does not find its own parts.
    let rank = |path: &Path| {
        let stem = path.file_name()?.to_str()?.strip_prefix(DLL_PREFIX)?.split(['.', '6']).next()?;
        NVIDIA
            .iter()
            .position(|&name| name == stem)
            .or((cfg!(windows) && stem.starts_with("cudnn_")).then_some(NVIDIA.len()))
    };
    let mut ranked: Vec<_> = files.filter_map(|path| Some((rank(&path)?, path))).collect();
    ranked.sort();
    ranked.into_iter().map(|(_, path)| path).collect()
}

/// An ONNX model that convolves its input with itself. The numbers are those of the fields in `onnx.proto`.
fn probe() -> Vec<u8> {
    let number = |field: u8, value: u8| vec![field << 3, value];
    // All are shorter than 128 bytes, so that one byte holds the length.
    let part = |field: u8, bytes: &[u8]| [&[field << 3 | 2, bytes.len() as u8], bytes].concat();
    let floats = |name: &str| [part(1, name.as_bytes()), part(2, &part(1, &number(1, 1)))].concat();
    let input = part(1, PROBE_INPUT.as_bytes());
    let node = [input.clone(), input, part(2, OUTPUT.as_bytes()), part(4, b"Conv")].concat();
    let graph = [part(1, &node), part(2, b"probe"), part(11, &floats(PROBE_INPUT)), part(12, &floats(OUTPUT))].concat();
    [number(1, 8), part(7, &graph), part(8, &number(2, 17))].concat()
}

fn convolve(session: &mut impl Session) -> Result<(), String> {
    let mut out = Vec::new();
    session.run(Tensor { name: PROBE_INPUT, shape: vec![1, 1, 3, 3], values: &[1.0; 9] }, None, &mut out)?;
    match out[..] {
        [sum] if (sum - 9.0).abs() < 0.01 => Ok(()),
        _ => Err(format!("a convolution gave {out:?}, not 9")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs ORT_DYLIB_PATH"]
    fn the_probe_convolves_on_a_cpu() {
        let library = super::super::runtime::library().0.as_ref().expect("ONNX Runtime is there");
        assert_eq!(convolve(&mut library.session(&probe(), None).unwrap()), Ok(()));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn the_libraries_from_pip_are_listed_after_what_they_need() {
        let site = tempfile::tempdir().unwrap();
        let wanted = [
            "cu13/lib/libcudart.so.13",
            "cu13/lib/libcublasLt.so.13",
            "cublas/lib/libcublas.so.12",
            "cudnn/lib/libcudnn.so.9",
        ];
        let place = |name: &str| site.path().join("nvidia").join(name);
        for path in wanted.into_iter().chain(["cu13/lib/libnvblas.so.13", "cudnn/lib/libcudnn_ops.so.9"]).map(place) {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        assert_eq!(from_pip(&site.path().join("onnxruntime/capi/libonnxruntime.so.1.30.0")), wanted.map(place));
    }
}
