use svg::node::element::tag::Type;
use svg::parser::Event;
use tiny_skia::Pixmap;

use crate::{Folder, MATRIX, instance, rectangle, tour};

/// The lines that a layer of an SVG picture draws. A dot is a line of no length.
fn lines(picture: &str, layer: &str) -> Vec<[[f64; 2]; 2]> {
    let (mut lines, mut is_inside, mut here) = (Vec::new(), false, [0.0; 2]);
    for event in svg::read(picture).unwrap() {
        match event {
            Event::Error(error) => panic!("{error}"),
            Event::Tag("g", Type::Start, fields) => {
                is_inside = fields.get("class").is_some_and(|class| **class == *layer)
            }
            Event::Tag("path", _, fields) if is_inside => {
                let data = fields["d"].replace('M', ";M ").replace('L', ";L ").replace('h', ";h ");
                for step in data.split(';').skip(1).map(|step| step.split(' ').collect::<Vec<_>>()) {
                    let next = if step[0] == "h" { here } else { [1, 2].map(|k| step[k].parse().unwrap()) };
                    lines.extend((step[0] != "M").then_some([here, next]));
                    here = next;
                }
            }
            _ => {}
        }
    }
    lines
}

fn pixels_of(path: &std::path::Path, colour: [u8; 3]) -> usize {
    Pixmap::load_png(path).unwrap().pixels().iter().filter(|p| [p.red(), p.green(), p.blue()] == colour).count()
}

#[test]
fn a_given_tour_is_marked_against_a_reference() {
    let folder = Folder::new();
    folder.write("box.tsp", rectangle("<b>&\"box\""));
    folder.write("crossed.tour", tour("1 2 4 3"));
    folder.write("best.tour", tour("1 2 3 4"));
    insta::assert_snapshot!(folder.run("plot box.tsp crossed.tour --reference best.tour").success());
}

#[test]
fn each_edge_is_drawn_once_in_the_layer_of_its_phase() {
    let folder = Folder::solved();
    for (options, edges, fixed) in [("--seed 0", 60, 0), ("--open", 59, 0), ("--fixed-edges 0-1,1-2", 60, 2)] {
        let solved =
            folder.run(&format!("solve set/b.tsp --method raster --format json --plot b.svg {options}")).json();
        let (picture, learned) = (folder.read("b.svg"), solved["learned_edges"].as_u64().unwrap() as usize);
        let drawn = ["phase-one", "completing", "fixed", "cities"].map(|layer| lines(&picture, layer).len());
        assert_eq!(drawn, [learned, edges - learned - fixed, fixed, 60], "{options}");
        assert_eq!(folder.run(&format!("plot set/b.tsp --method raster {options}")).success(), picture);
    }
}

#[test]
fn phase_one_alone_shows_fragments_and_their_free_ends() {
    let folder = Folder::solved();
    let picture = folder.run("plot set/a.tsp --method oracle --reference set/a.opt.tour --show phase-one").success();
    let (edges, cities) = (lines(&picture, "phase-one"), lines(&picture, "cities"));
    let is_free = |dot: &&[[f64; 2]; 2]| edges.iter().flatten().filter(|end| **end == dot[0]).count() < 2;
    assert_eq!(lines(&picture, "free"), cities.iter().filter(is_free).copied().collect::<Vec<_>>());
    assert!(edges.len() > 20 && lines(&picture, "completing").is_empty() && lines(&picture, "wrong").is_empty());
}

#[test]
fn neighbours_across_the_date_line_are_drawn_side_by_side() {
    let folder = Folder::new();
    folder.write("fiji.tsp", instance("fiji", "GEO", &["-10 170", "-10 179", "-10 -179", "-10 -170", "0 -179"]));
    let cities = lines(&folder.run("plot fiji.tsp --show cities").success(), "cities");
    assert!(cities[..4].is_sorted_by_key(|dot| dot[0][0]), "east is to the right: {cities:?}");
    assert!(cities[4][0][1] < cities[2][0][1], "north is up: {cities:?}");
}

#[test]
fn a_tour_around_the_world_leaves_by_one_border_and_returns_by_the_other() {
    let folder = Folder::new();
    folder.write("world.tsp", instance("world", "GEO", &["10 -150", "20 -60", "-10 10", "30 80", "0 160"]));
    folder.write("round.tour", tour("1 2 3 4 5"));
    let edges = lines(&folder.run("plot world.tsp round.tour").success(), "tour");
    assert!(edges.len() == 6 && edges.iter().all(|[from, to]| (0.0..300.0).contains(&(to[0] - from[0]))), "{edges:?}");
}

#[test]
fn odd_instances_stay_inside_the_picture() {
    let folder = Folder::new();
    for text in [
        instance("one", "EUC_2D", &["5 5"]),
        instance("same", "EUC_2D", &["5 5", "5 5", "5 5"]),
        instance("upright", "EUC_2D", &["0 -1e14", "0 1e14"]),
        instance("tiny", "EUC_2D", &["1e-300 0", "0 2e-300", "0 0"]),
        instance("poles", "GEO", &["90 0", "-90 0", "0 0"]),
        instance(&"\u{1b}漢".repeat(99), "EUC_3D", &["0 0 0", "0 5 1", "0 1 9"]),
        format!("{MATRIX}DISPLAY_DATA_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\n"),
    ] {
        folder.write("odd.tsp", &text);
        let picture = folder.run("plot odd.tsp --method savings").success();
        let cities = lines(&picture, "cities");
        assert!(!cities.is_empty() && !picture.contains('\u{1b}'), "{text}");
        assert!(cities.iter().all(|[[x, y], _]| (20.0..980.0).contains(x) && (20.0..1100.0).contains(y)), "{text}");
        folder.run("plot odd.tsp --method savings -o odd.png --width 200").success();
    }
}

#[test]
fn a_png_has_the_width_asked_for_and_both_phases() {
    let folder = Folder::solved();
    folder.run("plot set/a.tsp --method first -o a.PNG --width 1200").success();
    assert_eq!(Pixmap::load_png(folder.path("a.PNG")).unwrap().width(), 1200);
    for colour in [[0x00, 0x72, 0xb2], [0xe6, 0x9f, 0x00]] {
        assert!(pixels_of(&folder.path("a.PNG"), colour) > 1000, "{colour:?}");
    }
}

#[test]
fn an_edge_is_shown_as_the_network_sees_it() {
    let folder = Folder::solved();
    let picture = folder.run("plot set/a.tsp --edge 3-7").success();
    assert!(picture.contains("Edge 3-7 of uniform-40-0") && picture.contains("probability "));
    folder.run("plot set/a.tsp --edge 3-7 -o edge.png --width 500").success();
    let image = Pixmap::load_png(folder.path("edge.png")).unwrap();
    assert!(image.pixels().iter().any(|p| p.red() > 100 && p.green() == 0), "cities");
    assert!(image.pixels().iter().any(|p| p.green() > 100 && p.red() == 0), "the edge");
}

#[test]
fn a_matrix_is_drawn_by_its_costs_with_its_names_and_its_direction() {
    let folder = Folder::new();
    folder.write("times.csv", ",A,B,C,D\nA,0,29,50,40\nB,31,0,40,50\nC,50,40,0,30\nD,40,,30,0\n");
    folder.write("forth.txt", "A\nB\nC\nD\n");
    folder.write("back.txt", "A\nD\nC\nB\n");
    let picture = folder.run("plot times.csv forth.txt --reference back.txt").success();
    assert!(["times.csv", "directed", "not a map"].iter().all(|words| picture.contains(words)), "{picture}");
    assert_eq!(["direction", "wrong"].map(|layer| lines(&picture, layer).len()), [8, 4]);
    let sides: Vec<_> = lines(&picture, "tour").iter().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).collect();
    assert!(
        sides.iter().zip([30.0, 40.0, 30.0, 40.0]).all(|(side, cost)| (30.0 * side / sides[0] - cost).abs() < 1.0),
        "{sides:?}"
    );
}

#[test]
fn what_cannot_be_drawn_is_refused_and_nothing_is_written() {
    let folder = Folder::new();
    folder.write("box.tsp", rectangle("box"));
    folder.write("box.svg", rectangle("box"));
    let lines = [
        "plot box.tsp -o out.jpg",
        "plot box.svg -o box.svg",
        "solve box.tsp --plot out.svg -o ./out.svg",
        "plot box.tsp --edge 0-4 -o out.svg",
        "plot box.tsp --edge 0-1 --method savings -o out.svg",
        "plot box.tsp --show phase-one --improve lk -o out.svg",
    ];
    insta::assert_snapshot!(lines.map(|line| format!("$ {line}\n{}", folder.run(line))).concat());
    assert_eq!((folder.0.path().read_dir().unwrap().count(), folder.read("box.svg")), (2, rectangle("box")));
}
