//! The flags that describe one queue, and the model that they make.

use super::kendall::{Count, Kendall, Law};
use crate::cli::complaint::Misuse;
use crate::cli::failure::Failure;
use crate::cli::input;
use crate::model::{
    Center, Class, Discipline, Model, Parameter, TimeUnit, Workload, Workspace, number,
};

#[derive(clap::Args)]
pub(super) struct Description {
    /// ARRIVALS/SERVICE/SERVERS[/CAPACITY[/SOURCES]][/DISCIPLINE], like M/M/2/3, M/E4/1, M/G/inf,
    /// M/M/c
    pub notation: String,
    /// Arrivals, like 0.5 (per second), 90/h or 100/30min; with SOURCES, those of one idle source.
    /// Repeat it for classes A, B, .., the highest priority first
    #[arg(long, required = true, alias = "lambda")]
    rate: Vec<String>,
    /// The mean service time, like 2 (seconds), 32ms or 3:20; once, or for each class
    #[arg(long, required_unless_present = "service_rate")]
    time: Vec<String>,
    /// In place of --time, the rate of one busy server, like 6/h
    #[arg(
        long,
        value_name = "RATE",
        visible_alias = "mu",
        conflicts_with = "time"
    )]
    service_rate: Vec<String>,
    /// Variance / mean^2 of a G or H service time
    #[arg(long)]
    scv: Vec<String>,
    /// In place of --scv, its standard deviation
    #[arg(
        long,
        value_name = "TIME",
        visible_alias = "sd",
        conflicts_with = "scv"
    )]
    deviation: Vec<String>,
    /// Variance / mean^2 of the time between G or H arrivals
    #[arg(long, value_name = "SCV")]
    arrival_scv: Vec<String>,
    /// The wait to meet, like 20s; it gives the service level
    #[arg(long, value_name = "TIME")]
    deadline: Option<String>,
    /// The mean time that a job waits before it gives up
    #[arg(long, value_name = "TIME")]
    patience: Vec<String>,
    /// Change a parameter of the class `jobs` or the center `queue`, like 'queue.lines=Shortest'
    #[arg(long, value_name = "PARAMETER=VALUE")]
    set: Vec<String>,
}

/// The names of several classes.
const LETTERS: std::ops::RangeInclusive<char> = 'A'..='Z';

fn set(workspace: &mut Workspace, source: &str, path: &str, text: &str) -> Result<(), Failure> {
    let model = &mut workspace.models[0];
    let parameter = Parameter::find(path, model).map_err(Misuse::under(source))?;
    parameter
        .set_typed(model, text, workspace.unit)
        .map_err(Misuse::under(source))?;
    workspace.note_unit(parameter, text);
    Ok(())
}

/// The value of a flag that is given once, or for each class.
fn of_class(values: &[String], class: usize) -> Option<&String> {
    values.get(class).or(values.first())
}

impl Description {
    /// Whether the service time is a G of which nothing is known, so that only means make sense.
    pub fn lacks_shape(&self, queue: &Kendall) -> bool {
        queue.service == Law::General
            && self.scv.is_empty()
            && self.deviation.is_empty()
            && !self.sets_service_shape()
    }

    fn sets(&self, is_meant: impl Fn(&str) -> bool) -> bool {
        let paths = self
            .set
            .iter()
            .filter_map(|setting| setting.split_once('='));
        paths.map(|(path, _)| path.trim()).any(is_meant)
    }

    fn sets_service_shape(&self) -> bool {
        let is_shape = |path: &str| {
            [".shape", ".scv", ".variance"]
                .iter()
                .any(|field| path.ends_with(field))
        };
        self.sets(|path| path.starts_with("queue.") && is_shape(path))
    }

    /// Each rate and time with its flag, and the unit that it names.
    fn quantities(&self) -> impl Iterator<Item = (&'static str, &String, Option<TimeUnit>)> {
        let rates = [
            ("--rate", &self.rate[..]),
            ("--service-rate", &self.service_rate),
        ];
        let times = [
            ("--time", &self.time[..]),
            ("--deviation", &self.deviation),
            ("--deadline", self.deadline.as_slice()),
            ("--patience", &self.patience),
        ];
        let rates = rates.into_iter().flat_map(|(flag, texts)| {
            texts
                .iter()
                .map(move |text| (flag, text, number::rate_unit(text)))
        });
        let times = times.into_iter().flat_map(|(flag, texts)| {
            texts
                .iter()
                .map(move |text| (flag, text, number::time_unit(text)))
        });
        rates.chain(times)
    }

    /// The unit of the service time, if no bare number counts on it being seconds.
    pub fn natural_unit(&self) -> TimeUnit {
        let all_have_units =
            self.set.is_empty() && self.quantities().all(|(_, _, unit)| unit.is_some());
        let of_service = self.quantities().find(|(flag, ..)| *flag != "--rate");
        of_service
            .and_then(|(_, _, unit)| unit)
            .filter(|_| all_have_units)
            .unwrap_or_default()
    }

    /// A bare number beside one in minutes or hours was hardly meant in seconds.
    pub fn notices(&self) -> Vec<String> {
        let is_other = |unit: TimeUnit| unit.nanoseconds() > TimeUnit::Seconds.nanoseconds();
        let has_other_unit = self
            .quantities()
            .any(|(_, _, unit)| unit.is_some_and(is_other));
        let bare = self
            .quantities()
            .filter(|(_, _, unit)| has_other_unit && unit.is_none());
        bare.map(|(flag, text, _)| format!("{flag} {text} has no unit, so it counts in seconds"))
            .collect()
    }

    fn classes(&self, queue: &Kendall) -> Result<Vec<Class>, Failure> {
        let count = self.rate.len();
        let by_class = [
            ("--time", &self.time),
            ("--service-rate", &self.service_rate),
            ("--scv", &self.scv),
            ("--deviation", &self.deviation),
            ("--arrival-scv", &self.arrival_scv),
            ("--patience", &self.patience),
        ];
        if let Some((flag, _)) = by_class
            .iter()
            .find(|(_, values)| values.len() > 1 && values.len() != count)
        {
            return Err(Misuse::NotOnePerClass(flag).into());
        }
        let open = Workload::Open { rate: 1.0 };
        match count {
            1 if queue.discipline.has_priorities() => Err(Misuse::PrioritiesOfOneClass.into()),
            1 => Ok(vec![Class::new("jobs", open)]),
            _ if queue.sources != Count::Infinite || count > LETTERS.count() => {
                Err(Misuse::ClassesNeedWorkspace.into())
            }
            _ => {
                let class = |(name, priority): (char, i32)| Class {
                    priority: if queue.discipline.has_priorities() {
                        priority
                    } else {
                        0
                    },
                    ..Class::new(&name.to_string(), open)
                };
                Ok(LETTERS.zip((0..count as i32).rev()).map(class).collect())
            }
        }
    }

    /// A workspace with the center `queue`. An unknown count is left at 1, or without limit.
    pub fn workspace(&self, queue: &Kendall, unit: TimeUnit) -> Result<Workspace, Failure> {
        let discipline = match queue.servers {
            Count::Infinite => Discipline::Delay,
            _ => queue.discipline.clone(),
        };
        let model = Model::new(
            &self.notation,
            self.classes(queue)?,
            vec![Center::new("queue", discipline)],
        );
        let mut workspace = Workspace::new(&self.notation, model);
        workspace.unit = unit;
        for class in 0..self.rate.len() {
            self.set_means(&mut workspace, class)?;
            self.set_arrival_shape(&mut workspace, queue, class)?;
            self.set_service_shape(&mut workspace, queue, class)?;
        }
        if queue.sources != Count::Infinite {
            let workload = &mut workspace.models[0].classes[0].workload;
            if workload.rate() == 0.0 {
                return Err(Misuse::IdleSource.into());
            }
            *workload = Workload::Closed {
                population: 1,
                think: workload.rate().recip(),
            };
        }
        let counts = [
            ("queue.servers", queue.servers),
            ("queue.capacity", queue.capacity),
            ("jobs.population", queue.sources),
        ];
        for (path, count) in counts {
            if let Count::Finite(number) = count {
                set(&mut workspace, &self.notation, path, &number.to_string())?;
            }
        }
        if let Some(deadline) = &self.deadline {
            set(&mut workspace, "--deadline", "queue.deadline", deadline)?;
        }
        for setting in &self.set {
            input::set(&mut workspace, 0, setting)?;
        }
        Ok(workspace)
    }

    fn set_means(&self, workspace: &mut Workspace, class: usize) -> Result<(), Failure> {
        let name = workspace.models[0].classes[class].name.clone();
        let time_path = format!("queue.{name}.time");
        set(
            workspace,
            "--rate",
            &format!("{name}.rate"),
            &self.rate[class],
        )?;
        if let Some(time) = of_class(&self.time, class) {
            set(workspace, "--time", &time_path, time)?;
        }
        if let Some(rate) = of_class(&self.service_rate, class) {
            let unit = number::rate_unit(rate).unwrap_or(workspace.unit);
            let count = number::rate(rate, unit).map_err(Misuse::under("--service-rate"))?;
            if count <= 0.0 {
                return Err(Misuse::NotPositive("--service-rate").into());
            }
            let time = format!("{}{}", number::write(count.recip()), unit.symbol());
            set(workspace, "--service-rate", &time_path, &time)?;
        }
        if let Some(patience) = of_class(&self.patience, class) {
            set(
                workspace,
                "--patience",
                &format!("queue.{name}.patience"),
                patience,
            )?;
        }
        Ok(())
    }

    fn set_arrival_shape(
        &self,
        workspace: &mut Workspace,
        queue: &Kendall,
        class: usize,
    ) -> Result<(), Failure> {
        const FLAG: &str = "--arrival-scv";
        let path = format!("{}.shape", workspace.models[0].classes[class].name);
        match (queue.arrivals.shape(), of_class(&self.arrival_scv, class)) {
            (Some(shape), None) => set(workspace, &self.notation, &path, &shape),
            (Some(shape), Some(_)) => Err(Misuse::VarianceTwice { shape, flag: FLAG }.into()),
            (None, Some(scv)) => set(workspace, FLAG, &path, &format!("Scv({scv})")),
            (None, None) if self.sets(|set| set == path) => Ok(()),
            (None, None) => Err(Misuse::NoArrivalVariance.into()),
        }
    }

    /// The variance / mean² of a class's service, with the flag that gave it.
    fn service_scv(
        &self,
        workspace: &Workspace,
        class: usize,
    ) -> Result<Option<(&'static str, String)>, Failure> {
        let Some(deviation) = of_class(&self.deviation, class) else {
            return Ok(of_class(&self.scv, class).map(|scv| ("--scv", scv.clone())));
        };
        let deviation =
            number::time(deviation, workspace.unit).map_err(Misuse::under("--deviation"))?;
        let services = &workspace.models[0].centers[0].service;
        let time = services
            .get_index(class)
            .map_or(0.0, |(_, service)| service.time);
        if deviation < 0.0 || time == 0.0 {
            return Err(Misuse::BadDeviation.into());
        }
        let scv = number::rounded((deviation / time).powi(2), 14);
        Ok(Some(("--deviation", number::write(scv))))
    }

    fn set_service_shape(
        &self,
        workspace: &mut Workspace,
        queue: &Kendall,
        class: usize,
    ) -> Result<(), Failure> {
        let service = format!("queue.{}", workspace.models[0].classes[class].name);
        let needs_only_means = self.deadline.is_none() && self.patience.is_empty();
        match (queue.service.shape(), self.service_scv(workspace, class)?) {
            (Some(shape), None) => set(
                workspace,
                &self.notation,
                &format!("{service}.shape"),
                &shape,
            ),
            (Some(shape), Some((flag, _))) => Err(Misuse::VarianceTwice { shape, flag }.into()),
            (None, Some((flag, scv))) => set(workspace, flag, &format!("{service}.scv"), &scv),
            (None, None)
                if queue.is_insensitive() && needs_only_means || self.sets_service_shape() =>
            {
                Ok(())
            }
            (None, None) => Err(Misuse::NoServiceVariance.into()),
        }
    }
}
