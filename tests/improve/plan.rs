//! What runs under a time limit.

use tourstart::unstable::study::generate::Kind;
use tourstart::{Improve, Method, Stop};

use super::{generated, options, solve};

#[test]
fn only_a_method_that_was_not_named_gives_way_to_savings_and_the_reply_says_so() {
    let problem = generated(Kind::Uniform, 300);
    for (named, improve, seconds, ran) in [
        (None, Improve::None, 0.0, Method::Savings),
        (None, Improve::Lk, 0.0, Method::Savings),
        (None, Improve::Lk, 1e6, Method::Graph),
        (None, Improve::None, f64::INFINITY, Method::Graph),
        (Some(Method::Graph), Improve::Lk, 0.0, Method::Graph),
    ] {
        let mut options = options(improve, 0);
        (options.method, options.time_limit) = (named, Some(seconds));
        let report = solve(&problem, &options).report;
        assert_eq!((report.method, report.improve), (Some(ran), improve));
        assert_eq!(report.stopped, (seconds == 0.0).then_some(Stop::TimeLimit));
        assert_eq!(report.warnings.iter().any(|warning| warning.contains("savings ran")), ran == Method::Savings);
        assert_eq!(report.engine == "none", ran == Method::Savings);
    }
}
