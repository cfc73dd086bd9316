//! The graph network of `onnx/train/graph_network.py` as one loop. Run operator by operator, its small matrices spend
//! most of their time on the way to memory and back, and loading it takes longer than solving a hundred cities.

use rten_onnx::onnx::ModelProto;
use rten_simd::ops::{BitOps, NumOps};
use rten_simd::{Isa, SimdOp};

use super::model::Contract;
use super::session::{Session, Tensor};

/// The channels of an edge and of a city. Every instruction set's vectors divide them.
const WIDTH: usize = 16;
const SLOTS: usize = Contract::SLOTS;
/// The rows that are multiplied at once, each in a register of its own.
const ROWS: usize = 8;

type Channels = [f32; WIDTH];

struct Layer {
    pool: Vec<Channels>,
    pool_bias: Channels,
    mate: Vec<Channels>,
    edge: Vec<Channels>,
    here: Vec<Channels>,
    there: Vec<Channels>,
    bias: Channels,
}

/// The weights, and room for the values of one tile.
pub struct Fused<const FEATURES: usize> {
    embed: Vec<Channels>,
    layers: Vec<Layer>,
    head: Channels,
    edges: Vec<[Channels; SLOTS]>,
    cities: Vec<Channels>,
    /// What each city tells its own edges, and what it tells those that lead to it.
    messages: [Vec<Channels>; 2],
}

impl<const FEATURES: usize> Fused<FEATURES> {
    /// Nothing, unless the model has weights of that network's names and shapes.
    pub fn load(bytes: &[u8]) -> Option<Box<dyn Session>> {
        let graph = ModelProto::parse_buf(bytes).ok()?.graph?;
        let matrix = |name: &str, rows: usize| {
            let is_named =
                |own: &Option<String>| own.as_deref().and_then(|own| own.strip_prefix("network.")) == Some(name);
            let bytes = graph.initializer.iter().find(|weight| is_named(&weight.name))?.raw_data.as_ref()?.borrow();
            let values: Vec<f32> = bytes.as_chunks().0.iter().map(|&word| f32::from_le_bytes(word)).collect();
            (values.len() == rows * WIDTH).then(|| values.as_chunks::<WIDTH>().0.to_vec())
        };
        let layer = |number: usize| {
            let own = |name: &str, rows: usize| matrix(&format!("layers.{number}.{name}"), rows);
            Some(Layer {
                pool: own("pool", SLOTS * WIDTH)?,
                pool_bias: own("pool_bias", 1)?[0],
                mate: own("mate", WIDTH)?,
                edge: own("edge", WIDTH)?,
                here: own("here", WIDTH)?,
                there: own("there", WIDTH)?,
                bias: own("bias", 1)?[0],
            })
        };
        let (embed, head) = (matrix("embed", FEATURES)?, matrix("head", 1)?[0]);
        let (edges, cities, messages) = Default::default();
        Some(Box::new(Self { embed, layers: (0..).map_while(layer).collect(), head, edges, cities, messages }))
    }
}

impl<const FEATURES: usize> Session for Fused<FEATURES> {
    fn run(&mut self, floats: Tensor<f32>, integers: Option<Tensor<i32>>, out: &mut Vec<f32>) -> Result<(), String> {
        let links = integers.ok_or("it has no links")?.values.as_chunks().0;
        Pass { network: self, features: floats.values.as_chunks().0.as_chunks().0, links, out }.dispatch();
        Ok(())
    }
}

struct Pass<'a, const FEATURES: usize> {
    network: &'a mut Fused<FEATURES>,
    features: &'a [[[f32; FEATURES]; SLOTS]],
    links: &'a [[i32; SLOTS + 1]],
    out: &'a mut Vec<f32>,
}

impl<const FEATURES: usize> SimdOp for Pass<'_, FEATURES> {
    type Output = ();

    // Plain loops, since only what is inlined here is compiled for the chosen instruction set.
    #[inline(always)]
    fn eval<I: Isa>(self, isa: I) {
        let (Fused { embed, layers, head, edges, cities, messages: [heres, theres] }, links) =
            (self.network, self.links);
        let (zero, padded) = ([0.0; WIDTH], links.len().next_multiple_of(ROWS));
        edges.resize(padded, [zero; SLOTS]);
        [&mut *cities, heres, theres].into_iter().for_each(|values| values.resize(padded, zero));
        for (own, features) in edges.iter_mut().zip(self.features) {
            *own = positive(multiply(isa, features, embed, [zero; ROWS]));
        }
        for layer in layers {
            for (cities, edges) in cities.as_chunks_mut().0.iter_mut().zip(edges.as_chunks::<ROWS>().0) {
                let slots = edges.as_flattened().as_flattened().as_chunks::<{ SLOTS * WIDTH }>().0;
                *cities = positive(multiply(isa, slots, &layer.pool, [layer.pool_bias; ROWS]));
            }
            for (block, &own) in cities.as_chunks::<ROWS>().0.iter().enumerate() {
                let mut mates = own;
                for (mate, links) in mates.iter_mut().zip(&links[block * ROWS..]) {
                    *mate = cities[links[SLOTS] as usize];
                }
                let own = multiply(isa, &mates, &layer.mate, own);
                heres.as_chunks_mut().0[block] = multiply(isa, &own, &layer.here, [layer.bias; ROWS]);
                theres.as_chunks_mut().0[block] = multiply(isa, &own, &layer.there, [zero; ROWS]);
            }
            for ((own, here), links) in edges.iter_mut().zip(&*heres).zip(links) {
                let mut heard = [*here; SLOTS];
                for (heard, &link) in heard.iter_mut().zip(links) {
                    add(heard, &theres[link as usize]);
                }
                let change = positive(multiply(isa, own, &layer.edge, heard));
                add(own.as_flattened_mut(), change.as_flattened());
            }
        }
        for edge in edges[..links.len()].as_flattened() {
            // In one order for vectors of any width, so that the tour does not depend on it.
            let mut terms = *edge;
            terms.iter_mut().zip(&*head).for_each(|(term, weight)| *term *= weight);
            for half in [8, 4, 2, 1] {
                (0..half).for_each(|lane| terms[lane] += terms[lane + half]);
            }
            self.out.push(1.0 / (1.0 + (-terms[0]).exp()));
        }
    }
}

/// Adds the product of some rows and a matrix to `sums`.
#[inline(always)]
fn multiply<I: Isa, const INPUTS: usize>(
    isa: I,
    rows: &[[f32; INPUTS]],
    matrix: &[Channels],
    mut sums: [Channels; ROWS],
) -> [Channels; ROWS] {
    let (ops, rows, matrix) = (isa.f32(), &rows[..ROWS], &matrix[..INPUTS]);
    for lane in (0..WIDTH).step_by(ops.len()) {
        let mut registers = [ops.zero(); ROWS];
        for row in 0..ROWS {
            registers[row] = ops.load(&sums[row][lane..]);
        }
        for input in 0..INPUTS {
            let weights = ops.load(&matrix[input][lane..]);
            for row in 0..ROWS {
                registers[row] = ops.mul_add(ops.splat(rows[row][input]), weights, registers[row]);
            }
        }
        for row in 0..ROWS {
            ops.store(registers[row], &mut sums[row][lane..]);
        }
    }
    sums
}

#[inline(always)]
fn positive(mut rows: [Channels; ROWS]) -> [Channels; ROWS] {
    for value in rows.as_flattened_mut() {
        *value = if *value > 0.0 { *value } else { 0.0 };
    }
    rows
}

#[inline(always)]
fn add(sums: &mut [f32], values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value;
    }
}
