//! The figure that is printed, whatever was asked.

use serde::{Deserialize, Serialize};

use super::Analysis;
use crate::design::figures::Reply;
use crate::record::Load;
use crate::settings::{Ask, Value};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stated {
    /// As the settings `ask` and `model` write them.
    pub question: String,
    pub model: String,
    /// `None` where the model says nothing of it, as for β with no resistance.
    pub value: Option<f64>,
    pub interval: Option<[f64; 2]>,
    /// Empty for β.
    pub unit: String,
    /// A return level or a characteristic value has both of these, by a model with a posterior. `value` is one of them.
    pub posterior_median: Option<Load>,
    pub predictive: Option<Load>,
}

impl Stated {
    pub fn of(analysis: &Analysis) -> Option<Self> {
        let (headline, ask) = (analysis.headline()?, analysis.given.ask.unwrap_or(Ask::Lifetime));
        let figure = headline.design.figure(ask).map(Reply::numbers);
        let both = analysis.asked()?.both(&headline.fit.fitted);
        Some(Self {
            posterior_median: both.map(|[median, _]| median),
            predictive: both.map(|[_, predictive]| predictive),
            question: ask.write(),
            model: headline.model.write(),
            value: figure.map(|figure| figure.value),
            interval: figure.and_then(|figure| figure.interval),
            unit: if ask == Ask::Beta { String::new() } else { analysis.quantity.unit.clone() },
        })
    }
}
