use tourstart::unstable::study::statistics::{deviation, paired_t_test};

#[test]
fn the_t_test_agrees_with_scipy() {
    // From scipy.stats.ttest_rel(differences, zeros).
    let cases: [(&[f64], f64, f64); 4] = [
        (&[1.0, 2.0], 3.0, 0.20483276469913345),
        (&[0.5, -0.25, 1.75, 0.0, 2.5], 1.704649405717362, 0.16346201515738062),
        (&[-3.1, -2.9, -3.0, -3.3, -2.7, -3.05, -2.95, -3.2], -46.2076382574714, 5.812409978343312e-10),
        (&[1.0, -1.0, 2.0, -2.0], 0.0, 1.0),
    ];
    for (differences, t, p) in cases {
        let found = paired_t_test(differences).unwrap();
        assert!((found.0 - t).abs() < 1e-9 && (found.1 / p - 1.0).abs() < 1e-9, "{differences:?}: {found:?}");
    }
}

#[test]
fn differences_that_do_not_vary_have_no_test() {
    for differences in [&[][..], &[1.0], &[0.0, 0.0], &[0.1, 0.1, 0.1]] {
        assert_eq!(paired_t_test(differences), None, "{differences:?}");
    }
}

#[test]
fn the_deviation_is_that_of_a_sample() {
    assert_eq!((deviation(&[1.0, 3.0, 5.0]), deviation(&[1.0])), (Some(2.0), None));
}
