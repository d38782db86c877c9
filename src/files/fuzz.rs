//! Mutations of each format's sample, which no reader may panic on.

use super::{Format, read, write};
use crate::model::{Network, fuzz};

/// Whatever opens can be checked, saved and exported, and whatever does not is refused in printable
/// words.
fn try_reading(text: &str, format: Format) {
    let opened = match read(text.as_bytes(), "-", Some(format)) {
        Ok(opened) => opened,
        Err(error) => {
            return assert!(
                !error
                    .to_string()
                    .contains(|sign: char| sign.is_control() && sign != '\n')
            );
        }
    };
    for problem in Network::new(&opened.workspace.models[0])
        .err()
        .unwrap_or_default()
    {
        assert!(!opened.explain(0, &problem).is_empty());
    }
    let saved = write(&opened.workspace, 0, Format::Ron).unwrap();
    assert_eq!(
        read(saved.text.as_bytes(), "-", None).unwrap().workspace,
        opened.workspace
    );
    for format in [Format::Jmva, Format::Jsim, Format::Csv] {
        let _refused_or_written = write(&opened.workspace, 0, format);
    }
}

#[test]
fn ron() {
    let seeds = [
        include_str!("../../tests/files/samples/shop.ron"),
        include_str!("../../saved_models/rework.ron"),
    ];
    let words = [
        "Some(",
        "None",
        "r#\"",
        "/*",
        "//",
        "\\u{",
        "'",
        "{",
        "}",
        "“",
        "name: ",
        "version: 2,",
        "Fork",
        "next_as: {",
        "#![enable(",
    ];
    fuzz::run(&seeds, &words, |text| try_reading(text, Format::Ron));
}

#[test]
fn tables() {
    let seeds = [
        include_str!("../../tests/files/samples/shop.csv"),
        "Demands;;;\n\nclass (ms);CPU;Disk;population;think \
         (s)\nedit;12,5;30;20;4\nbuild;1.250,5;-;2;",
        "| center | A | unit |\n|---|---|---|\n| CPU | 3 | ms |\n| rate | 2 | 1/min |",
        "time,calls\n08:00,12\n08:30,40\n09:00,55",
    ];
    let words = [
        "sep=;\n",
        "total",
        "servers",
        "discipline",
        "priority",
        "class",
        "unit",
        "(h)",
        "1,250",
        "'",
        "#",
        "|",
        "delay",
        "24:00",
    ];
    fuzz::run(&seeds, &words, |text| try_reading(text, Format::Csv));
}

#[test]
fn jmva() {
    let sample = include_str!("../../tests/files/samples/shop.jmva");
    let what_if = r#"<whatIf type="Service Demands" className="buyers" stationName="Link" values="0.1;0.2"/></model>"#;
    let words = [
        "<![CDATA[",
        "&amp;",
        "&#0;",
        "<!--",
        "ldstation",
        "delaystation",
        " servers=\"2\"",
        "$x",
        "Population Mix",
        "Customer Numbers",
    ];
    fuzz::run(
        &[sample, &sample.replace("</model>", what_if)],
        &words,
        |text| try_reading(text, Format::Jmva),
    );
}

#[test]
fn jsim() {
    let exported = |ron: &str| {
        write(
            &read(ron.as_bytes(), "-", None).unwrap().workspace,
            0,
            Format::Jsim,
        )
        .unwrap()
        .text
    };
    let seeds = [
        include_str!("../../tests/files/samples/shop.jsimg"),
        &exported(include_str!("../../tests/files/samples/shop.ron")),
        &exported(include_str!("../../saved_models/scatter-gather.ron")),
    ];
    let words = [
        "null",
        "<value>",
        "<refClass>buyers</refClass>",
        "<subParameter/>",
        "&#0;",
        "false",
        "Home",
        "Router",
    ];
    fuzz::run(&seeds, &words, |text| try_reading(text, Format::Jsim));
    // Most of a file is markup, so the values are also mutated on their own.
    for seed in seeds {
        let pieces: Vec<&str> = seed
            .split("<value>")
            .flat_map(|piece| piece.split("</value>"))
            .collect();
        let values: Vec<&str> = pieces.iter().skip(1).step_by(2).copied().collect();
        fuzz::run(&[&values.join("|")], &words, |values| {
            let mut text = pieces[0].to_string();
            for (value, markup) in values
                .split('|')
                .chain(std::iter::repeat("1"))
                .zip(pieces.iter().skip(2).step_by(2))
            {
                text.extend(["<value>", value, "</value>", markup]);
            }
            try_reading(&text, Format::Jsim);
        });
    }
}
