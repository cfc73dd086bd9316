//! The models of the learned methods, each loaded when it is first needed.

use std::sync::OnceLock;

use crate::base::error::{Result, fail};
use crate::base::options::Method;
use crate::inference::{Backend, Contract, Device, Engine, Model, Network, Settings};

/// What a model is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The method `graph`.
    Graph,
    /// The method `raster`.
    Raster,
    /// The method `graph` on directed costs.
    Directed,
}

impl From<Method> for Role {
    fn from(method: Method) -> Self {
        if method == Method::Raster { Self::Raster } else { Self::Graph }
    }
}

/// The shipped models, in the order of the roles.
const SHIPPED: [&[u8]; 3] = [
    include_bytes!("../../onnx/graph.onnx"),
    include_bytes!("../../onnx/raster.onnx"),
    include_bytes!("../../onnx/directed.onnx"),
];

/// The shipped models, or the user's own, and what runs them. The lists go by role.
pub struct Networks {
    settings: Settings,
    own: [Option<Model>; 3],
    shipped: [OnceLock<Result<Model>>; 3],
    backend: OnceLock<Result<Backend>>,
    loaded: [OnceLock<Result<Network>>; 3],
}

impl Networks {
    /// Whatever the user named is tried at once, so that a fault shows at the start.
    pub fn new(settings: &Settings) -> Result<Self> {
        let mut own = [None, None, None];
        let mut roles = Vec::new();
        for path in &settings.models {
            let model = Model::read(path)?;
            let (role, purpose) = match model.contract {
                Contract::Graph => (Role::Graph, "the method graph"),
                Contract::Raster { .. } => (Role::Raster, "the method raster"),
                Contract::Directed => (Role::Directed, "directed costs"),
            };
            if own[role as usize].replace(model).is_some() {
                fail!(BadOption, "two models were given for {purpose}");
            }
            roles.push(role);
        }
        let networks = Self {
            settings: settings.clone(),
            own,
            shipped: Default::default(),
            backend: OnceLock::new(),
            loaded: Default::default(),
        };
        if settings.engine == Engine::OnnxRuntime || matches!(settings.device, Device::Cuda(_)) {
            networks.backend()?;
        }
        for role in roles {
            networks.get(role)?;
        }
        Ok(networks)
    }

    /// The method for which the user gave a model, or of two the one that is the default.
    pub fn own_method(&self) -> Option<Method> {
        [Method::Graph, Method::Raster].into_iter().find(|&method| self.is_own(method.into()))
    }

    /// Whether the user gave the model for a role.
    pub fn is_own(&self, role: Role) -> bool {
        self.own[role as usize].is_some()
    }

    /// Which model scores the candidate edges. A user's graph model takes any costs, unless a directed one is given
    /// too.
    pub fn scorer(&self, is_directed: bool) -> Role {
        if is_directed && (self.is_own(Role::Directed) || !self.is_own(Role::Graph)) {
            Role::Directed
        } else {
            Role::Graph
        }
    }

    /// The model for a role.
    pub fn model(&self, role: Role) -> Result<Model> {
        self.own[role as usize].clone().map_or_else(|| self.shipped(role), Ok)
    }

    fn shipped(&self, role: Role) -> Result<Model> {
        let parse = || Model::parse(SHIPPED[role as usize].into(), "shipped".into());
        self.shipped[role as usize].get_or_init(parse).clone()
    }

    /// What runs the networks.
    pub fn backend(&self) -> Result<Backend> {
        let choose = || Backend::choose(self.settings.engine, self.settings.device, &self.shipped(Role::Graph)?);
        self.backend.get_or_init(choose).clone()
    }

    /// The same by name.
    pub fn engine_and_device(&self) -> Result<(String, String)> {
        self.backend().map(|backend| (backend.engine().to_string(), backend.device().to_string()))
    }

    /// The network for a role.
    pub fn get(&self, role: Role) -> Result<&Network> {
        let load = || Network::new(self.model(role)?, self.backend()?, self.settings.batch);
        self.loaded[role as usize].get_or_init(load).as_ref().map_err(Clone::clone)
    }

    /// The same, if it is loaded already.
    pub fn if_loaded(&self, role: Role) -> Option<&Network> {
        self.loaded[role as usize].get()?.as_ref().ok()
    }

    /// The steps of the ascent that a scoring network expects. This does not load it.
    pub fn ascent_steps(&self, role: Role) -> Result<usize> {
        Ok(self.model(role)?.ascent_steps.unwrap_or_default())
    }
}
