//! Tour files as they come.

use tourstart::ErrorKind;
use tourstart::unstable::formats::parse_tours;

use crate::{gzip, parse};

fn read(ids: [i64; 4], text: impl AsRef<[u8]>) -> tourstart::Result<Vec<Vec<usize>>> {
    let rows: String = ids.iter().map(|id| format!("{id},{id},0\n")).collect();
    parse_tours(text.as_ref(), &parse(format!("id,x,y\n{rows}")))
}

#[test]
fn every_usual_form_gives_the_same_tour() {
    for text in [
        "NAME : a.14.tour\nCOMMENT : Length = 14\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n4\n1\n3\n2\n-1\nEOF\n",
        "4 cities\r\ntour_section: 4 1\r\n3 2 -1 -1\r\neof\r\n9",
        "TOUR_SECTION\n3 0 2 1\nEOF",
        "4 1 3 2",
        "4 1 3 2 4",
        "id\n4.0\n1.0\n3.0\n2.0",
        "[3, 0, 2, 1, 3]",
        "4 -> 1 -> 3 -> 2",
        "4\n3 0 2 1\n",
        "4\n4 1 3 2\n",
        "4 4\n3 0 10\n0 2 10\n2 1 10\n1 3 10\n",
        "{\"ok\":true,\n\"tour\":[3,0,2,1]}",
    ] {
        assert_eq!(read([1, 2, 3, 4], text).expect(text), [[3, 0, 2, 1]], "{text}");
    }
    assert_eq!(read([1, 2, 3, 4], gzip(b"4 1 3 2")).unwrap(), [[3, 0, 2, 1]]);
}

#[test]
fn ids_come_before_positions_except_in_formats_of_positions() {
    for (ids, text, tour) in [
        ([2, 1, 4, 3], "1 2 3 4", [1, 0, 3, 2]),
        ([1, 0, 3, 2], "0 1 2 3", [1, 0, 3, 2]),
        ([1, 0, 3, 2], "4\n0 1 2 3", [0, 1, 2, 3]),
        ([1, 0, 3, 2], "{\"tour\":[0,1,2,3]}", [0, 1, 2, 3]),
        ([10, 20, 30, 40], "20 10 30 40", [1, 0, 2, 3]),
        ([10, 20, 30, 40], "2 1 3 4", [1, 0, 2, 3]),
    ] {
        assert_eq!(read(ids, text).unwrap(), [tour], "{text}");
    }
}

#[test]
fn faults_are_named_in_the_files_own_numbers() {
    for (text, words) in [
        ("", "no tour"),
        ("TOUR_SECTION\n-1", "no tour"),
        ("10\n20\n20\n40", "line 3: the tour visits city 20 twice"),
        ("10\n20\n35\n40", "line 3: the instance has no city 35"),
        ("10 20 40", "3 of 4 cities; city 30 is missing"),
        ("10 20 30 40\n20", "line 2: the list goes on"),
        ("10 2O 30 40", "\"2O\""),
        ("4 4\n0 1 5\n2 3 5", "line 3"),
        ("4 4\n0 1 5\n1 2 5", "do not return"),
        ("{\"ok\":false}", "no tour"),
        ("{\"tour\":[1,2,3,4]}", "no city 4"),
        ("\0\0\0\0", "not text"),
    ] {
        let error = read([10, 20, 30, 40], text).expect_err(text);
        assert!(error.kind() == ErrorKind::BadTour && error.to_string().contains(words), "{text}: {error}");
    }
}

#[test]
fn the_library_writes_a_tour_and_reads_it_back() {
    let (folder, instance) = (tempfile::tempdir().unwrap(), parse("id,x,y\n7,0,0\n3,1,1\n9,2,0"));
    let path = folder.path().join("a.tour");
    instance.write_tour(&path, &[2, 0, 1]).unwrap();
    assert_eq!(instance.write_tour(&path, &[0, 0, 1]).unwrap_err().kind(), ErrorKind::BadTour);
    assert_eq!(instance.read_tour(&path).unwrap(), [2, 0, 1]);
}
