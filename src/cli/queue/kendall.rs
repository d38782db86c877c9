//! Kendall's notation, A/S/c/K/N/D: arrivals, service, servers, capacity, sources and discipline.

use crate::model::Discipline;

/// The law of the times between arrivals, or of the service times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Law {
    Exponential,
    Constant,
    Erlang(u32),
    /// Known by its variance alone.
    General,
}

/// The servers, the capacity or the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Count {
    Finite(u32),
    Infinite,
    /// A letter, for a number that is to be found.
    Unknown(char),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Kendall {
    pub arrivals: Law,
    pub service: Law,
    pub servers: Count,
    pub capacity: Count,
    pub sources: Count,
    pub discipline: Discipline,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum NotationError {
    #[error("`{0}` is not Kendall's notation; write it like M/M/2, M/M/2/3 or M/G/1/inf/inf/PS")]
    Form(String),
    #[error("`{0}` is not a distribution; use M, D, G, H2, or E with its stages, like E4")]
    Law(String),
    #[error("`{0}` has batches; write M and add, say, --set 'jobs.batch=0.5, 0.5'")]
    Batch(String),
    #[error(
        "`{0}` is neither a count nor a discipline; use a whole number, inf or a letter, and \
         FCFS, LCFS, LCFS-PR, SIRO, PS, SJF, SRPT, PRP or NPRP"
    )]
    Count(String),
    #[error(
        "`{0}` does not say whether a higher priority interrupts; write PRP if it does, or NPRP"
    )]
    Priority(String),
}

impl Law {
    fn parse(word: &str) -> Result<Self, NotationError> {
        let capitals = word.to_uppercase().replace('_', "");
        let stages = capitals
            .strip_prefix('E')
            .and_then(|stages| stages.parse().ok());
        match (capitals.as_str(), stages) {
            (_, Some(stages)) => Ok(Self::Erlang(stages)),
            ("M", _) => Ok(Self::Exponential),
            ("D", _) => Ok(Self::Constant),
            ("G" | "GI" | "H" | "H2" | "PH", _) => Ok(Self::General),
            ("MX" | "M^X" | "M[X]", _) => Err(NotationError::Batch(word.into())),
            _ => Err(NotationError::Law(word.into())),
        }
    }

    /// Its shape, as it is typed; `None` for a general one.
    pub fn shape(self) -> Option<String> {
        match self {
            Self::Exponential => Some("Exponential".into()),
            Self::Constant => Some("Constant".into()),
            Self::Erlang(stages) => Some(format!("Erlang({stages})")),
            Self::General => None,
        }
    }
}

impl Count {
    fn parse(word: &str) -> Result<Self, NotationError> {
        let mut letters = word.chars();
        match (word.to_uppercase().as_str(), letters.next(), letters.next()) {
            ("INF" | "INFINITY" | "∞" | "OO", ..) => Ok(Self::Infinite),
            (_, Some(letter), None) if letter.is_ascii_alphabetic() => Ok(Self::Unknown(letter)),
            ("PQ" | "PR" | "PRI" | "PRIORITY" | "PNPN", ..) => {
                Err(NotationError::Priority(word.into()))
            }
            _ => word
                .parse()
                .map(Self::Finite)
                .map_err(|_| NotationError::Count(word.into())),
        }
    }
}

/// In this notation, LCFS by itself does not preempt. GD stands for any order that leaves the means
/// alone.
fn discipline(word: &str) -> Option<Discipline> {
    Some(match word.to_uppercase().replace(['-', '_'], "").as_str() {
        "FCFS" | "FIFO" | "GD" => Discipline::Fcfs,
        "LCFS" | "LIFO" | "LCFSNP" => Discipline::LcfsNonPreemptive,
        "LCFSPR" | "LIFOPR" | "LCFSP" | "PLCFS" => Discipline::LcfsPreemptive,
        "SIRO" | "RSS" | "ROS" | "RANDOM" => Discipline::RandomOrder,
        "NPRP" | "NP" | "HOL" => Discipline::NonPreemptivePriority,
        "PRP" | "PRS" => Discipline::PreemptivePriority,
        "PS" => Discipline::ProcessorSharing,
        "SJF" | "SPT" => Discipline::ShortestFirst,
        "SRPT" => Discipline::ShortestRemaining,
        _ => return None,
    })
}

impl Kendall {
    /// The discipline may stand anywhere after the servers, as in `M/M/1/GD/inf/inf` and
    /// `(M/M/1):(FCFS/5/inf)`.
    pub fn parse(text: &str) -> Result<Self, NotationError> {
        let not_kendall = || NotationError::Form(text.into());
        let is_padding = |letter: char| letter.is_whitespace() || "()".contains(letter);
        let mut words: Vec<&str> = text
            .split(['/', ':'])
            .map(|word| word.trim_matches(is_padding))
            .collect();
        let named = words
            .iter()
            .enumerate()
            .skip(3)
            .find_map(|(place, word)| Some((place, discipline(word)?)));
        if let Some((place, _)) = named {
            words.remove(place);
        }
        let [arrivals, service, servers, rest @ ..] = words.as_slice() else {
            return Err(not_kendall());
        };
        // An empty place, as in M/M/1//5, has no limit.
        let count = |place: usize| match rest.get(place) {
            None | Some(&"") => Ok(Count::Infinite),
            Some(word) => Count::parse(word),
        };
        if let Some(extra) = rest.get(2) {
            Count::parse(extra)?;
            return Err(not_kendall());
        }
        Ok(Self {
            arrivals: Law::parse(arrivals)?,
            service: Law::parse(service)?,
            servers: Count::parse(servers)?,
            capacity: count(0)?,
            sources: count(1)?,
            discipline: named.map_or(Discipline::Fcfs, |(_, discipline)| discipline),
        })
    }

    /// Whether the means are the same for every law of service: nobody waits, or the discipline is
    /// symmetric.
    pub fn is_insensitive(&self) -> bool {
        let never_waits = self.servers == Count::Infinite || self.servers == self.capacity;
        let is_symmetric = matches!(
            self.discipline,
            Discipline::ProcessorSharing | Discipline::LcfsPreemptive
        );
        self.arrivals == Law::Exponential && (never_waits || is_symmetric)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_textbooks_forms_mean_the_same() {
        let wanted = Kendall {
            arrivals: Law::Exponential,
            service: Law::Erlang(4),
            servers: Count::Finite(2),
            capacity: Count::Infinite,
            sources: Count::Finite(9),
            discipline: Discipline::Fcfs,
        };
        for text in [
            "M/E4/2/inf/9",
            "m/e_4/2//9",
            "M/E4/2/∞/9/FIFO",
            "M/E4/2/GD/inf/9",
            "(M/E4/2):(FCFS/inf/9)",
        ] {
            assert_eq!(Kendall::parse(text).as_ref(), Ok(&wanted), "{text}");
        }
    }

    #[test]
    fn fuzzed_notation_is_refused_or_has_three_places() {
        let seeds = [
            "M/E4/2/inf/9",
            "(M/H2/c):(LCFS-PR/K/N)",
            "GI/G/1//5/PS",
            "M[X]/D/∞",
        ];
        crate::model::fuzz::run(&seeds, &["E", "_", "inf", "FCFS", "c"], |text| {
            if Kendall::parse(text).is_ok() {
                assert!(text.matches(['/', ':']).count() >= 2);
            }
        });
    }

    #[test]
    fn letters_are_unknowns_and_the_rest_is_refused() {
        let queue = Kendall::parse("M/G/c/K/PS").unwrap();
        assert_eq!(queue.servers, Count::Unknown('c'));
        assert_eq!(queue.capacity, Count::Unknown('K'));
        assert_eq!(queue.discipline, Discipline::ProcessorSharing);
        for text in [
            "",
            "M/M",
            "M/Q/1",
            "M/M/-1",
            "M/M/1.5",
            "M/M/1/2/3/4",
            "M/M/1/FCFS/PS",
            "M/M//2",
        ] {
            assert!(Kendall::parse(text).is_err(), "{text}");
        }
    }
}
