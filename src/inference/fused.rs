//! The graph network of `onnx/train/graph_network.py` as one loop. Run operator by operator, its small matrices spend
//! most of their time on the way to memory and back, and loading it takes longer than solving a hundred cities.

use rten_onnx::onnx::{GraphProto, ModelProto};
use rten_simd::ops::{BitOps, NumOps};
use rten_simd::{Isa, SimdOp};

use super::model::Contract;
use super::session::{Session, Tensor};

const SLOTS: usize = Contract::SLOTS;
/// The rows that are multiplied at once, each in a register of its own.
const ROWS: usize = 8;

/// The channels of an edge or of a city. Every instruction set's vectors divide 16, and so any width that is loaded.
type Channels<const WIDTH: usize> = [f32; WIDTH];

/// The network of these bytes, if it has weights of that network's names, for 16 or 32 channels.
pub fn load<const FEATURES: usize>(bytes: &[u8]) -> Option<Box<dyn Session>> {
    let graph = ModelProto::parse_buf(bytes).ok()?.graph?;
    Fused::<FEATURES, 16>::load(&graph).or_else(|| Fused::<FEATURES, 32>::load(&graph))
}

struct Layer<const WIDTH: usize> {
    pool: Vec<Channels<WIDTH>>,
    pool_bias: Channels<WIDTH>,
    mate: Vec<Channels<WIDTH>>,
    edge: Vec<Channels<WIDTH>>,
    here: Vec<Channels<WIDTH>>,
    there: Vec<Channels<WIDTH>>,
    bias: Channels<WIDTH>,
}

/// The weights, and room for the values of one tile.
struct Fused<const FEATURES: usize, const WIDTH: usize> {
    embed: Vec<Channels<WIDTH>>,
    layers: Vec<Layer<WIDTH>>,
    head: Channels<WIDTH>,
    edges: Vec<[Channels<WIDTH>; SLOTS]>,
    cities: Vec<Channels<WIDTH>>,
    /// What each city tells its own edges, and what it tells those that lead to it.
    messages: [Vec<Channels<WIDTH>>; 2],
}

impl<const FEATURES: usize, const WIDTH: usize> Fused<FEATURES, WIDTH> {
    /// Nothing, unless the weights have these shapes.
    fn load(graph: &GraphProto) -> Option<Box<dyn Session>> {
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

impl<const FEATURES: usize, const WIDTH: usize> Session for Fused<FEATURES, WIDTH> {
    fn run(&mut self, floats: Tensor<f32>, integers: Option<Tensor<i32>>, out: &mut Vec<f32>) -> Result<(), String> {
        let links = integers.ok_or("it has no links")?.values.as_chunks().0;
        Pass { network: self, features: floats.values.as_chunks().0.as_chunks().0, links, out }.dispatch();
        Ok(())
    }
}

struct Pass<'a, const FEATURES: usize, const WIDTH: usize> {
    network: &'a mut Fused<FEATURES, WIDTH>,
    features: &'a [[[f32; FEATURES]; SLOTS]],
    links: &'a [[i32; SLOTS + 1]],
    out: &'a mut Vec<f32>,
}

impl<const FEATURES: usize, const WIDTH: usize> SimdOp for Pass<'_, FEATURES, WIDTH> {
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
                let slots = edges.each_ref().map(|slots| slots.as_flattened());
                *cities = positive(multiply(isa, &slots, &layer.pool, [layer.pool_bias; ROWS]));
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
            for half in (0..WIDTH.ilog2()).rev().map(|power| 1 << power) {
                (0..half).for_each(|lane| terms[lane] += terms[lane + half]);
            }
            self.out.push(1.0 / (1.0 + (-terms[0]).exp()));
        }
    }
}

/// Adds the product of some rows and a matrix to `sums`.
#[inline(always)]
fn multiply<I: Isa, const WIDTH: usize>(
    isa: I,
    rows: &[impl AsRef<[f32]>; ROWS],
    matrix: &[Channels<WIDTH>],
    mut sums: [Channels<WIDTH>; ROWS],
) -> [Channels<WIDTH>; ROWS] {
    // The length of a row is known where this is inlined, so no index below is checked.
    let (ops, matrix) = (isa.f32(), &matrix[..rows[0].as_ref().len()]);
    for lane in (0..WIDTH).step_by(ops.len()) {
        let mut registers = [ops.zero(); ROWS];
        for row in 0..ROWS {
            registers[row] = ops.load(&sums[row][lane..]);
        }
        for (input, weights) in matrix.iter().enumerate() {
            let weights = ops.load(&weights[lane..]);
            for row in 0..ROWS {
                registers[row] = ops.mul_add(ops.splat(rows[row].as_ref()[input]), weights, registers[row]);
            }
        }
        for row in 0..ROWS {
            ops.store(registers[row], &mut sums[row][lane..]);
        }
    }
    sums
}

#[inline(always)]
fn positive<const WIDTH: usize>(mut rows: [Channels<WIDTH>; ROWS]) -> [Channels<WIDTH>; ROWS] {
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
