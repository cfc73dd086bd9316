//! Chooses the engine and the device.

use super::model::Model;
use super::runtime::{self, Library};
use super::session::Session;
use super::settings::{Device, Engine};
use super::{cuda, embedded};
use crate::base::error::{Result, fail};

/// How to get ONNX Runtime.
pub const INSTALL_HINT: &str = "run `pip install onnxruntime` (`onnxruntime-gpu` for CUDA) in the active Python \
                                environment, or set ORT_DYLIB_PATH to the library";

/// An engine on a device, known to work.
#[derive(Clone, Copy)]
pub struct Backend {
    library: Option<&'static Library>,
    cuda: Option<u16>,
}

impl Backend {
    /// What is named must work, and `auto` falls back. CUDA is tried out with `model`.
    pub fn choose(engine: Engine, device: Device, model: &Model) -> Result<Self> {
        let embedded = Self { library: None, cuda: None };
        let wants_cuda = matches!(device, Device::Cuda(_));
        if engine == Engine::Embedded {
            if wants_cuda {
                fail!(Engine, "the embedded engine runs on the CPU only; CUDA needs the engine onnxruntime");
            }
            return Ok(embedded);
        }
        let (found, faults) = runtime::library();
        faults.iter().for_each(|fault| log::warn!("{fault}"));
        let Some(library) = found else {
            let missing = faults
                .first()
                .map_or("ONNX Runtime was not found".to_owned(), |fault| format!("ONNX Runtime at {fault}"));
            if wants_cuda {
                fail!(Engine, "CUDA is not available: {missing}; {INSTALL_HINT}");
            }
            if engine == Engine::OnnxRuntime {
                fail!(Engine, "{missing}; {INSTALL_HINT}");
            }
            return Ok(embedded);
        };
        log::info!("ONNX Runtime is {}", library.path.display());
        let cuda = match device {
            Device::Cuda(number) => Some(number),
            Device::Auto if library.cuda_build.is_some() => Some(0),
            _ => None,
        };
        let Some(cause) = cuda.and_then(|number| cuda::try_out(library, number, model).err()) else {
            return Ok(Self { library: Some(library), cuda });
        };
        if wants_cuda {
            fail!(
                Engine,
                "CUDA is not available as {device} with {}: {}. It needs an NVIDIA GPU and `pip install \
                 'onnxruntime-gpu[cuda,cudnn]'`; or use the device cpu",
                library.path.display(),
                cause.trim().trim_end_matches('.')
            );
        }
        log::info!("using the CPU, as CUDA is not available: {cause}");
        Ok(Self { library: Some(library), cuda: None })
    }

    /// The engine that really runs.
    pub fn engine(self) -> Engine {
        if self.library.is_some() { Engine::OnnxRuntime } else { Engine::Embedded }
    }

    /// The device that really runs.
    pub fn device(self) -> Device {
        self.cuda.map_or(Device::Cpu, Device::Cuda)
    }

    /// The file of ONNX Runtime, if that is the engine.
    pub fn library(self) -> Option<&'static std::path::Path> {
        self.library.map(|library| library.path.as_path())
    }

    pub(super) fn session(self, model: &Model) -> std::result::Result<Box<dyn Session>, String> {
        Ok(match self.library {
            Some(library) => Box::new(library.session(&model.bytes, self.cuda)?),
            None => embedded::session(model)?,
        })
    }
}
