//! Input past the limits is refused, also where memory is short.

use std::io::{Read, repeat};

use tourstart::unstable::formats::{read_instance_from, read_tours_from};
use tourstart::{ErrorKind, LIMITS};

use crate::common::Run;
use crate::{assert_refused, gzip, parse};

/// Runs `length` on a file, with 200 MB of address space.
fn capped(file: &str, stdin: Vec<u8>) -> Run {
    let script = r#"ulimit -v 200000 && exec "$0" length "$1" /dev/null"#;
    Run::of(
        assert_cmd::Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_tourstart"), file]).write_stdin(stdin),
    )
}

/// A small gzip file of a start and a gigabyte of one piece.
fn bomb(start: &str, piece: &str) -> Vec<u8> {
    [gzip(start.as_bytes()), gzip(piece.repeat((1 << 20) / piece.len()).as_bytes()).repeat(1024)].concat()
}

#[test]
fn under_a_memory_cap_the_refusal_is_a_message() {
    let coordinates = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n";
    for (file, stdin, words) in [
        ("/dev/zero", vec![], "not text"),
        ("-", bomb("", "\0"), "not text"),
        ("-", bomb("", "7"), "does not fit in memory"),
        ("-", bomb("", "\n"), "remarks and empty lines"),
        ("-", bomb(coordinates, "# a remark\n"), "remarks and empty lines"),
        ("-", bomb(coordinates, "1 1 1\n"), "repeated"),
        ("-", bomb("x,y\n", "1,1\n"), "does not fit in memory"),
        ("-", bomb("[[0,0],[1,1],", "[1,1],"), "memory"),
        ("-", bomb("[", r#"{"x":1,"y":"a"},"#), "memory"),
        ("-", bomb("{", " "), "a text or a gap"),
        ("-", bomb("<gpx>", "a"), "limits for XML"),
        ("-", bomb("<gpx>", "<a>"), "nested deeper"),
        ("-", bomb("EDGE_WEIGHT_SECTION\n", "1 1 1 1 1 1 1 1\n"), "does not fit in memory"),
        ("-", format!("DIMENSION: 50000000\n{coordinates}1 0 0").into(), "ends after 1 cities"),
        ("-", "DIMENSION: 30000\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2".into(), "cut short"),
    ] {
        let run = capped(file, stdin);
        assert!(run.status == Some(1) && run.stderr.contains(words), "{words}: {run}");
    }
}

#[test]
fn an_endless_line_ends_at_the_limit() {
    let error = read_instance_from(repeat(b'7'), None).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::TooLarge, Some(1)));
    assert!(error.to_string().contains(&LIMITS.line_bytes.to_string()));
}

#[test]
fn a_row_of_a_table_is_bounded() {
    assert_refused(format!("x,y\n1,2\n{}", ",".repeat(40_000)), "limit of 30010 cells");
    assert_refused(format!("x,y\n1,2\n{}", "a".repeat(2 << 20)), "limit of 1048576 bytes");
}

#[test]
fn a_tour_is_refused_before_the_rest_is_read() {
    let endless = "1\n".repeat(100).into_bytes();
    let error = read_tours_from(endless.as_slice().chain(repeat(b'\n')), &parse("0 0\n1 5\n2 2")).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::BadTour, Some(2)));
}
