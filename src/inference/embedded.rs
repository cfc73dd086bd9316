//! The pure-Rust engine.

use std::sync::Arc;

use rten::{ModelOptions, RunOptions, ThreadPool};
use rten_tensor::{AsView, TensorView};

use super::model::OUTPUT;
use super::session::{Session, Tensor};

pub struct Embedded {
    model: rten::Model,
    /// A pool of one: the pipeline shares out the work, and the order of each sum stays fixed.
    pool: Arc<ThreadPool>,
}

impl Embedded {
    pub fn load(bytes: &[u8]) -> Result<Self, String> {
        let model = ModelOptions::with_all_ops().prepack_weights(true).load(bytes.to_vec());
        Ok(Self { model: model.map_err(|cause| cause.to_string())?, pool: Arc::new(ThreadPool::with_num_threads(1)) })
    }
}

impl Session for Embedded {
    fn run(&mut self, floats: Tensor<f32>, integers: Option<Tensor<i32>>, out: &mut Vec<f32>) -> Result<(), String> {
        let node = |name: &str| self.model.node_id(name).map_err(|cause| cause.to_string());
        let mut inputs = vec![(node(floats.name)?, TensorView::from_data(&floats.shape[..], floats.values).into())];
        if let Some(integers) = &integers {
            inputs.push((node(integers.name)?, TensorView::from_data(&integers.shape[..], integers.values).into()));
        }
        let options = RunOptions::default().with_thread_pool(Some(self.pool.clone()));
        let [output] = self.model.run_n(inputs, [node(OUTPUT)?], Some(options)).map_err(|cause| cause.to_string())?;
        out.extend(output.into_tensor::<f32>().ok_or("its output is not float32")?.iter());
        Ok(())
    }
}
