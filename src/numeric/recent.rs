//! The last answers of a costly function that is asked the same few things again and again.

use std::sync::Mutex;

const MOST_ANSWERS: usize = 100;

#[derive(Debug)]
pub(crate) struct Recent<T>(Mutex<Vec<([f64; 2], T)>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Recent<T> {
    /// `work` must not ask this again.
    pub fn get(&self, arguments: [f64; 2], work: impl FnOnce() -> T) -> T {
        let mut answers = self.0.lock().expect("nothing panics while it is held");
        if answers.len() > MOST_ANSWERS {
            answers.clear();
        }
        let place = answers.iter().position(|(own, _)| *own == arguments).unwrap_or_else(|| {
            answers.push((arguments, work()));
            answers.len() - 1
        });
        answers[place].1.clone()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_new_arguments_are_worked_on() {
        let recent = super::Recent::default();
        let answers = [(1.0, 'a'), (2.0, 'b'), (1.0, 'c')].map(|(second, answer)| recent.get([0.0, second], || answer));
        assert_eq!(answers, ['a', 'b', 'a']);
    }
}
