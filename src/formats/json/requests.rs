//! Requests to routing engines, as VROOM's and GraphHopper's: tasks and vehicles, at places or at rows of a matrix.
//! The first vehicle's ends and every task become the cities. One reader serves both, by the keys that each has for a
//! thing.

use std::collections::HashMap;

use super::account::Cursor;
use super::model::{square_of, window_of};
use super::tree::Tree;
use crate::base::error::{Result, fail};
use crate::formats::cities::instance_of;
use crate::formats::costs::{self, check_size};
use crate::formats::memory::{collect, out_of_memory, push};
use crate::formats::reading::Reading;
use crate::formats::rules;
use crate::formats::surface::Surface;
use crate::formats::table::Naming;
use crate::formats::text::{Warnings, quoted};
use crate::formats::unread::ONE_TOUR;
use crate::instance::{Ends, Instance, Labels, Metric, Rules};

const TASKS: [&str; 2] = ["jobs", "services"];
const TIMES: [&str; 2] = ["durations", "times"];

/// Whether a document is such a request.
pub(super) fn is_request(root: &Cursor) -> bool {
    let first = |list: Cursor| list.items().next().filter(|first| first.node.is_object());
    let task =
        root.peek(&TASKS).and_then(first).or_else(|| root.peek(&["shipments"]).and_then(first)?.peek(&["pickup"]));
    let has_place = |task: Cursor| {
        let place = task.peek(&["location", "address"]);
        task.peek(&["location_index"]).is_some() || place.is_some_and(|place| !place.node.is_text())
    };
    root.peek(&["vehicles"]).and_then(first).is_some() && task.is_some_and(has_place)
}

/// Where a task is.
#[derive(Clone, Default, PartialEq)]
struct Place {
    /// Longitude and latitude.
    position: Option<[f64; 2]>,
    row: Option<usize>,
    /// GraphHopper's name for a row.
    key: Option<String>,
}

#[derive(Default)]
struct Stop {
    id: String,
    name: String,
    place: Place,
    window: Option<[f64; 2]>,
    service: f64,
}

struct Request<'a> {
    tree: &'a Tree,
    /// Whether travel times can be had. Without them, service times say nothing.
    is_timed: bool,
    stops: Vec<Stop>,
    precedences: Vec<[usize; 2]>,
    /// The tasks that have several windows.
    narrowed: usize,
}

pub(super) fn read(tree: &Tree, root: &Cursor, reading: &Reading, warnings: &mut Warnings) -> Result<Instance> {
    let vehicles: Vec<_> = root.get(tree, &["vehicles"]).iter().flat_map(Cursor::items).collect();
    let Some(vehicle) = vehicles.first() else { fail!(BadInstance, "the request has no vehicle") };
    if vehicles.len() > 1 {
        warnings.add(format!("the first of {} vehicles gets all tasks; {ONE_TOUR}", vehicles.len()));
    }
    let wants_costs = reading.metric.is_none_or(|metric| metric == Metric::Explicit);
    let matrices = if wants_costs { Matrices::of(tree, root, vehicle)? } else { None };
    let is_timed = matrices.is_some() || reading.rules.speed.is_some();
    let mut request = Request { tree, is_timed, stops: Vec::new(), precedences: Vec::new(), narrowed: 0 };
    let ends = request.add_stops(root, vehicle)?;
    if request.narrowed > 0 {
        warnings.add(format!("{} tasks have several time windows, of which the widest is used", request.narrowed));
    }
    let mut rules = request.rules();
    if rules.windows.is_some() && !is_timed {
        fail!(
            BadInstance,
            "the request has time windows, but no matrix of travel times; give a --speed, such as 50km/h"
        );
    }
    if ends.start.is_none() && !rules.is_empty() {
        warnings.add("the vehicle has no start, but a tour under rules needs one, and starts at the first task");
    }
    let mut labels = Labels { ends, ..Labels::default() };
    let mut instance = match matrices {
        Some(matrices) => matrices.instance(&request, reading, &mut rules, &mut labels, warnings)?,
        None => request.on_the_map(reading, warnings)?,
    };
    request.label(&mut instance, labels)?;
    rules::under(instance, rules)
}

impl Request<'_> {
    /// The start, the tasks, and an end that is not the start.
    fn add_stops(&mut self, root: &Cursor, vehicle: &Cursor) -> Result<Ends> {
        let tree = self.tree;
        let start = self.place(vehicle, ["start", "start_index", "start_address"])?;
        let mut end = self.place(vehicle, ["end", "end_index", "end_address"])?;
        // GraphHopper's vehicles come back unless they are told not to.
        let returns = vehicle.get(tree, &["return_to_depot"]).map(|flag| tree.cell(&flag.node) == "true");
        if returns.unwrap_or(vehicle.peek(&["start_address"]).is_some()) {
            end = end.or(start.clone());
        } else if returns.is_some() {
            end = None;
        }
        let side = |key, none| vehicle.get(tree, &[key]).map_or(Ok(none), |time| time.number(tree));
        let shift = match vehicle.get(tree, &["time_window"]) {
            Some(window) => window_of(tree, &window)?,
            None => Some([side("earliest_start", f64::NEG_INFINITY)?, side("latest_end", f64::INFINITY)?]),
        };
        let shift = shift.filter(|shift| shift.iter().any(|time| time.is_finite()));
        let stop = |name: &str, place| Stop { name: name.to_owned(), place, window: shift, ..Stop::default() };
        let is_round_trip = start.as_ref().zip(end.as_ref()).is_some_and(|(start, end)| start.is_at(end));
        let mut ends = Ends { start: start.is_some().then_some(0), end: None, is_open: !is_round_trip };

        self.stops.extend(start.map(|place| stop("start", place)));
        let first_task = self.stops.len();
        for task in root.get(tree, &TASKS).iter().flat_map(Cursor::items) {
            self.add_task(&task, String::new())?;
        }
        for shipment in root.get(tree, &["shipments"]).iter().flat_map(Cursor::items) {
            let id = shipment.get(tree, &["id"]).map(|id| tree.cell(&id.node));
            push(&mut self.precedences, [self.stops.len(), self.stops.len() + 1])?;
            for step in ["pickup", "delivery"] {
                let task =
                    shipment.get(tree, &[step]).ok_or_else(|| shipment.fault(tree, &format!("which has no {step}")))?;
                self.add_task(&task, id.as_ref().map(|id| format!("{id} {step}")).unwrap_or_default())?;
            }
        }
        // Where no city stands for an end of the shift, every task must lie within it.
        for task in self.stops[first_task..].iter_mut().filter(|_| ends.start.is_none() || end.is_none()) {
            let Some([begin, finish]) = shift else { break };
            let [earliest, latest] = task.window.unwrap_or([begin, finish]);
            task.window = Some([earliest.max(begin), latest.min(finish - task.service)]);
        }
        if let Some(place) = end.filter(|_| !is_round_trip) {
            ends.end = Some(self.stops.len());
            self.stops.push(stop("end", place));
        }
        Ok(ends)
    }

    fn add_task(&mut self, task: &Cursor, unstated_id: String) -> Result<()> {
        let tree = self.tree;
        let text = |keys: &[&str]| task.get(tree, keys).map(|found| tree.cell(&found.node));
        let Some(place) = self.place(task, ["location", "location_index", "address"])? else {
            return Err(task.fault(tree, "which has no location"));
        };
        let mut windows = Vec::new();
        for window in task.get(tree, &["time_windows"]).iter().flat_map(Cursor::items) {
            windows.extend(window_of(tree, &window)?);
        }
        self.narrowed += usize::from(windows.len() > 1);
        let service = self.is_timed.then(|| task.get(tree, &["service", "duration"])).flatten();
        let stop = Stop {
            id: text(&["id"]).unwrap_or(unstated_id),
            name: text(&["description", "name"]).unwrap_or_default(),
            place,
            window: windows.into_iter().rev().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))),
            service: service.map_or(Ok(0.0), |time| time.number(tree))?,
        };
        push(&mut self.stops, stop)
    }

    /// The keys are those of a pair, of a row of the matrix, and of an address.
    fn place(&self, holder: &Cursor, [pair, row, address]: [&str; 3]) -> Result<Option<Place>> {
        let tree = self.tree;
        let mut place =
            Place { row: holder.get(tree, &[row]).map(|row| row.index(tree)).transpose()?, ..Place::default() };
        if let Some(given) = holder.get(tree, &[pair]).or_else(|| holder.get(tree, &[address])) {
            place.key = given.get(tree, &["location_id"]).map(|key| tree.cell(&key.node));
            let named = given.get(tree, &["lon", "lng", "longitude"]).zip(given.get(tree, &["lat", "latitude"]));
            let mut items = given.items().filter(|_| !given.node.is_object());
            match named.or_else(|| items.next().zip(items.next())) {
                Some((east, north)) => place.position = Some([east.number(tree)?, north.number(tree)?]),
                None if place.key.is_some() => {}
                None => return Err(given.fault(tree, "which is not a longitude and a latitude")),
            }
        }
        Ok(Some(place).filter(|place| *place != Place::default()))
    }

    fn rules(&mut self) -> Rules {
        let stops = &self.stops;
        Rules {
            windows: stops
                .iter()
                .any(|stop| stop.window.is_some())
                .then(|| stops.iter().map(|stop| stop.window).collect()),
            service: stops
                .iter()
                .any(|stop| stop.service != 0.0)
                .then(|| stops.iter().map(|stop| stop.service).collect()),
            precedences: Some(std::mem::take(&mut self.precedences)).filter(|pairs| !pairs.is_empty()),
            ..Rules::default()
        }
    }

    fn on_the_map(&self, reading: &Reading, warnings: &mut Warnings) -> Result<Instance> {
        if let Some(stop) = self.stops.iter().find(|stop| stop.place.position.is_none()) {
            fail!(BadInstance, "{} has no longitude and latitude, and there is no matrix to use", stop.describe());
        }
        let points =
            collect(self.stops.iter().map(|stop| stop.place.position.unwrap_or_default()).map(|[x, y]| [x, y, 0.0]))?;
        match reading.metric {
            Some(metric) if !metric.is_spherical() => instance_of(points, 2, metric),
            _ => Surface::Map.instance(points, 2, reading, warnings),
        }
    }

    /// The tasks keep their numbers if those are distinct, and the vehicle's ends get free ones.
    fn label(&self, instance: &mut Instance, mut labels: Labels) -> Result<()> {
        let is_an_end = |stop: &Stop| stop.id.is_empty() && ["start", "end"].contains(&stop.name.as_str());
        let numbers = self
            .stops
            .iter()
            .filter(|stop| !is_an_end(stop))
            .map(|stop| stop.id.parse().ok().filter(|&id: &i64| id >= 0));
        let mut numbers = numbers.collect::<Option<Vec<_>>>().unwrap_or_default();
        numbers.sort_unstable();
        labels.has_numbers = !numbers.is_empty() && numbers.is_sorted_by(|a, b| a < b);
        if labels.has_numbers {
            let mut free = (0..).filter(|id| numbers.binary_search(id).is_err());
            instance
                .set_ids(self.stops.iter().filter_map(|stop| stop.id.parse().ok().or_else(|| free.next())).collect());
        }
        for stop in &self.stops {
            labels.names.push(&stop.name).map_err(out_of_memory)?;
            if !labels.has_numbers {
                labels.text_ids.push(if is_an_end(stop) { &stop.name } else { &stop.id }).map_err(out_of_memory)?;
            }
        }
        instance.set_labels(labels);
        Ok(())
    }
}

impl Place {
    fn is_at(&self, other: &Self) -> bool {
        match (self.row.zip(other.row), self.position.zip(other.position)) {
            (Some((own, other)), _) => own == other,
            (_, Some((own, other))) => own == other,
            _ => self.key == other.key,
        }
    }
}

impl Stop {
    fn describe(&self) -> String {
        if self.id.is_empty() {
            format!("the stop {}", quoted(&self.name))
        } else {
            format!("the task {}", quoted(&self.id))
        }
    }
}

/// The matrices of the vehicle's profile.
struct Matrices {
    /// Each under its key.
    offered: Vec<(String, Cursor)>,
    /// The row of each of GraphHopper's names.
    rows: HashMap<String, usize>,
}

impl Matrices {
    fn of(tree: &Tree, root: &Cursor, vehicle: &Cursor) -> Result<Option<Self>> {
        let text = |holder: &Cursor, key| holder.get(tree, &[key]).map(|found| tree.cell(&found.node));
        let kinds = root.peek(&["vehicle_types"]);
        let kind = kinds.iter().flat_map(Cursor::items).find(|kind| text(kind, "type_id") == text(vehicle, "type_id"));
        let profile = text(kind.as_ref().unwrap_or(vehicle), "profile").unwrap_or_else(|| "car".to_owned());
        let mut rows = HashMap::new();
        let holder = if let Some(all) = root.get(tree, &["matrices"]).filter(|all| all.node.len() > 0) {
            let only = || all.entries().next().filter(|_| all.node.len() == 1).map(|(_, only)| only);
            all.peek(&[&profile]).or_else(only).ok_or_else(|| all.fault(tree, "which lacks the vehicle's profile"))?
        } else if let Some(all) = root.get(tree, &["cost_matrices"]).filter(|all| all.node.len() > 0) {
            let is_own = |one: &Cursor| text(one, "profile").is_none_or(|own| own == profile) || all.node.len() == 1;
            let own = all.items().find(is_own).ok_or_else(|| all.fault(tree, "which lacks the vehicle's profile"))?;
            rows.extend(
                own.get(tree, &["location_ids"]).iter().flat_map(Cursor::items).map(|id| tree.cell(&id.node)).zip(0..),
            );
            own.get(tree, &["data"]).ok_or_else(|| own.fault(tree, "which has no data"))?
        } else {
            return Ok(root
                .get(tree, &["matrix"])
                .map(|only| Self { offered: vec![(TIMES[0].to_owned(), only)], rows }));
        };
        let offered = holder.entries().filter(|(key, _)| Naming::cost_rank(key) > 0);
        Ok(Some(Self { offered: offered.map(|(key, matrix)| (key.to_owned(), matrix)).collect(), rows }))
    }

    /// The costs among the stops. The rules get the travel times, if those are not the costs.
    fn instance(
        &self,
        request: &Request,
        reading: &Reading,
        rules: &mut Rules,
        labels: &mut Labels,
        warnings: &mut Warnings,
    ) -> Result<Instance> {
        let (tree, stops) = (request.tree, &request.stops);
        check_size(stops.len())?;
        let names: Vec<_> = self.offered.iter().map(|(key, _)| key.as_str()).collect();
        let Some(chosen) = Naming::cost_among(&names, reading, warnings)? else {
            fail!(BadInstance, "the matrices have neither costs, durations nor distances");
        };
        self.offered.iter().for_each(|(_, matrix)| matrix.mark());
        let among_stops = |matrix: &Cursor| -> Result<Vec<f64>> {
            let (side, cells) = square_of(tree, matrix)?;
            let row = |stop: &Stop| match stop.place.row.or_else(|| self.rows.get(stop.place.key.as_ref()?).copied()) {
                Some(row) if row < side => Ok(row),
                Some(row) => fail!(BadInstance, "{} is at row {row}, but the matrix has {side} rows", stop.describe()),
                None => fail!(
                    BadInstance,
                    "{} has no row of the matrix; give it one, or give --metric haversine",
                    stop.describe()
                ),
            };
            let rows = stops.iter().map(row).collect::<Result<Vec<_>>>()?;
            let cell = |(from, to): (usize, usize)| if from == to { 0.0 } else { cells[from * side + to] };
            collect((0..rows.len().pow(2)).map(|k| cell((rows[k / rows.len()], rows[k % rows.len()]))))
        };
        let times = names.iter().position(|name| TIMES.contains(name));
        if let Some(times) = times.filter(|&times| times != chosen && rules.has_times()) {
            let cells = among_stops(&self.offered[times].1)?;
            rules.durations = Some(cells.chunks(stops.len()).map(<[f64]>::to_vec).collect());
        } else if times.is_none() && rules.windows.is_some() && reading.rules.speed.is_none() {
            fail!(BadInstance, "the request has time windows, but no matrix of travel times; give a --speed");
        }
        labels.cost_name = Some(names[chosen].to_owned());
        labels.unit = if times == Some(chosen) { Some("s") } else { (names[chosen] == "distances").then_some("m") };
        costs::square(stops.len(), among_stops(&self.offered[chosen].1)?, reading)
    }
}
