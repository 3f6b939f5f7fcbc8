//! On simulated records, the model must recover what was put in.

use super::arrivals::{ArrivalFit, CoxProcess};
use super::published;
use crate::dependence::extrapolation::Extrapolation;
use crate::dependence::run_length::Fluctuation;
use crate::numeric::{mean, stream};
use crate::record::Ranking;
use crate::record::{Record, Span};
use crate::simulate::{Dependence, Parent, Process, sequence_record};
use crate::testing::assert_close;
use crate::time::{DAY, Duration, Instant, YEAR};

fn theta_error(dependence: Dependence, events: usize, records: usize) -> f64 {
    let squared_error = |index| {
        let survivals = dependence.survivals(events, &mut stream(7, "theta", index));
        let record = sequence_record(survivals.into_iter().map(|q| Parent::Pareto { shape: 0.0 }.excess(q)).collect());
        let run = Fluctuation::of(&record.peaks, &record.segments(), 1).unwrap().run_length(record.len());
        let fit = Extrapolation::of(&record, &Ranking::of(&record.peaks), run).unwrap();
        (fit.theta - dependence.theta()).powi(2)
    };
    mean(&(0..records).map(squared_error).collect::<Vec<_>>()).sqrt()
}

#[test]
fn theta_is_recovered() {
    use Dependence::{MaxAutoregressive, MovingMaxima};
    for dependence in [MaxAutoregressive(1.0), MaxAutoregressive(0.75), MaxAutoregressive(0.5), MovingMaxima(4)] {
        let errors = [theta_error(dependence, 533, 400), theta_error(dependence, 10_000, 100)];
        println!("{dependence:?}: RMSE {errors:.3?}");
        assert!(errors[0] <= 0.12 && errors[1] <= 0.04, "{dependence:?}: RMSE {errors:?}");
    }
}

fn arrivals(arrivals: CoxProcess, length: Duration, seed: usize) -> Record {
    Process { arrivals, ..Process::like_the_paper() }.simulate(length, &mut stream(7, "arrivals", seed))
}

#[test]
fn five_years_of_the_papers_cox_process_are_recovered() {
    let truth = published::arrivals();
    let limits = [0.05, 0.15, 0.30];
    let errors = |seed| {
        let found = ArrivalFit::of(&arrivals(truth, 5.0 * YEAR, seed)).process;
        let tau = found.correlation_time.unwrap();
        [found.mean_rate / truth.mean_rate, found.sigma / truth.sigma, tau / published::CORRELATION_TIME]
            .map(|r| r - 1.0)
    };
    let errors: Vec<[f64; 3]> = (0..100).map(errors).collect();
    for (parameter, limit) in limits.into_iter().enumerate() {
        let misses = errors.iter().filter(|error| error[parameter].abs() > limit).count();
        let rms = mean(&errors.iter().map(|error| error[parameter].powi(2)).collect::<Vec<_>>()).sqrt();
        println!("limit {limit}: RMS {rms:.3}, {misses} of 100 beyond it");
        // The number of events in five years itself strays by over 5% in one record of 250.
        assert!(rms < limit / 2.0 && misses <= 2, "limit {limit}: RMS {rms}, {misses} misses");
    }
}

#[test]
fn poisson_arrivals_give_sigma_near_zero() {
    for length in [11.0 * DAY, YEAR] {
        let sigma = |seed| ArrivalFit::of(&arrivals(CoxProcess::poisson(2.0), length, seed)).process.sigma;
        let sigmas: Vec<f64> = (0..100).map(sigma).collect();
        assert!(mean(&sigmas) < 0.02 && sigmas.iter().filter(|&&sigma| sigma == 0.0).count() >= 95, "{sigmas:?}");
    }
}

#[test]
fn an_outage_is_not_mistaken_for_a_varying_rate() {
    let whole = arrivals(CoxProcess::poisson(2.0), 300.0 * DAY, 1);
    let spans =
        vec![Span::from_origin(100.0 * DAY), Span { start: Instant::at(200.0 * DAY), end: Instant::at(300.0 * DAY) }];
    let times: Vec<Instant> =
        whole.times.into_iter().filter(|time| (time.in_units_of(DAY) - 150.0).abs() > 50.0).collect();
    let found = ArrivalFit::of(&Record::new(whole.quantity, times.clone(), vec![0.0; times.len()], spans)).process;
    assert_close(found.mean_rate, 2.0, 0.06);
    assert_eq!(found.sigma, 0.0);
}
