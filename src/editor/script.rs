//! Commands as text. `docs/commands.md` lists them.

use std::ops::RangeInclusive;
use std::str::FromStr;

use glam::DVec3;

use super::arguments::{
    HeightBand, MirrorPlane, ObjectAction, Objects, Place, TransferOptions, Wand, check_detail, id,
};
use super::command::{Command, Element, TriangleTool};
use super::statements::statements;
use crate::error::require;
use crate::formats::{ExportOptions, Height, Scale};
use crate::labels::{Domain, LabelSource};
use crate::mesh::{TriangleId, whole_value};
use crate::paint::Status;
use crate::select::MOST_COLORS;
use crate::space::numbers::number;
use crate::space::{AxisView, Move, PixelPos};
use crate::{Error, Result};

const USAGE: &[&str] = &[
    "label N [NAME #rrggbb] | label =VALUE",
    "layer NAME",
    "status todo|review|done",
    "click X,Y",
    "brush RADIUS X,Y X,Y ...",
    "lasso X,Y X,Y X,Y ...",
    "fill X,Y DEG",
    "triangles 0-99,250",
    "points 0-99,250",
    "range NAME LOW,HIGH",
    "color-by NAME[,LOW,HIGH]|off",
    "polygon X,Y",
    "part X,Y",
    "face X,Y",
    "faces",
    "object NAME",
    "object-at X,Y",
    "eyedropper X,Y",
    "through on|off",
    "detail SIZE|off",
    "band x|y|z LOW,HIGH",
    "wand X,Y [[not] X,Y]... [size N]",
    "spread [again]",
    "learn [FOLDER]",
    "segment [N]",
    "smooth",
    "mirror x|y|z|auto|on|off",
    "transfer MODEL [within D] [offset X,Y,Z]",
    "islands SHARE",
    "instances [on|off]",
    "grow",
    "shrink",
    "creases DEG",
    "clear",
    "import PATH [per-face|per-vertex]",
    "labels-from objects|materials|property NAME|colors N",
    "rest",
    "unlabelled VALUE",
    "rename N NAME",
    "recolor N #rrggbb",
    "lock N",
    "unlock N",
    "only-unpainted on|off",
    "hide N",
    "show N|all",
    "isolate N",
    "remove N",
    "merge FROM INTO",
    "hide-object NAME",
    "show-object NAME",
    "isolate-object NAME",
    "compare PATH|off | compare layer NAME",
    "accept",
    "undo",
    "redo",
    "save [PATH] [overwrite]",
    "load-classes PATH",
    "save-classes [PATH]",
    "export PATH [keep] [slicer] [split] [only N,N...] [each] [join] [excel] [per-face|per-vertex] [upright] [height H] [scale S] [overwrite]",
    "orbit RIGHT UP",
    "view front|back|left|right|top|bottom",
    "frame",
    "projection",
    "goto triangle|face|vertex ID | goto object NAME | goto unpainted|island|difference",
    "section AXIS[,POSITION]|off",
];

/// Reads a whole script before any of it runs, so that a slip on the last line costs nothing.
pub fn parse_script(text: &str) -> Result<Vec<Command>> {
    let parse = |(line, words): (usize, Vec<String>)| {
        command(&words.iter().map(String::as_str).collect::<Vec<_>>())
            .map_err(|error| Error::Usage(format!("line {line}: {error}")))
    };
    statements(
        &text
            .trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .replace('\r', "\n"),
    )?
    .into_iter()
    .map(parse)
    .collect()
}

impl FromStr for Command {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut commands = parse_script(text)?;
        require!(commands.len() == 1, "'{text}' should be one command");
        Ok(commands.remove(0))
    }
}

impl Command {
    /// The first word of its form in a script, unless only programs and the window can give it.
    pub(crate) fn word(&self) -> Option<&'static str> {
        Some(match self {
            Self::UseLabel(_) | Self::UseValue(_) | Self::DefineLabel(..) => "label",
            Self::Eyedropper(_) | Self::OnTriangle(TriangleTool::Eyedropper, _) => "eyedropper",
            Self::UseLayer(_) => "layer",
            Self::SetStatus(_) => "status",
            Self::PaintThrough(_) => "through",
            Self::Click(_) | Self::OnTriangle(TriangleTool::Click, _) => "click",
            Self::Brush(..) => "brush",
            Self::Lasso(_) => "lasso",
            Self::Detail(_) => "detail",
            Self::Band(_) => "band",
            Self::Fill(..) | Self::OnTriangle(TriangleTool::Fill(_), _) => "fill",
            Self::Triangles(_) => "triangles",
            Self::Points(_) => "points",
            Self::Polygon(_) | Self::OnTriangle(TriangleTool::Polygon, _) => "polygon",
            Self::Part(_) | Self::OnTriangle(TriangleTool::Part, _) => "part",
            Self::CadFace(_) | Self::OnTriangle(TriangleTool::CadFace, _) => "face",
            Self::SplitByFaces => "faces",
            Self::ObjectAt(_) | Self::OnTriangle(TriangleTool::Object, _) => "object-at",
            Self::ObjectNamed(_) | Self::OnObjects(ObjectAction::Paint, _) => "object",
            Self::OnObjects(ObjectAction::Hide, _) => "hide-object",
            Self::OnObjects(ObjectAction::Show, _) => "show-object",
            Self::OnObjects(ObjectAction::Isolate, _) => "isolate-object",
            Self::AtPosition(tool, _) => return Self::OnTriangle(*tool, TriangleId(0)).word(),
            Self::Wand(_) => "wand",
            Self::Spread | Self::SpreadAgain => "spread",
            Self::Learn(_) | Self::OnProposal(_) => "learn",
            Self::Segment(_) => "segment",
            Self::Smooth => "smooth",
            Self::Mirror(_) | Self::PaintMirrored(_) => "mirror",
            Self::Transfer(_) | Self::TransferWith(..) => "transfer",
            Self::RemoveIslands(_) => "islands",
            Self::Instances | Self::NumberEachStroke(_) => "instances",
            Self::Range(_) => "range",
            Self::ColorBy(_) => "color-by",
            Self::CompareWithFile(_) | Self::CompareWithLayer(_) => "compare",
            Self::AcceptDifference => "accept",
            Self::Grow => "grow",
            Self::Shrink => "shrink",
            Self::SplitByCreases(_) => "creases",
            Self::Clear => "clear",
            Self::Import(_) | Self::ImportPer(..) => "import",
            Self::LabelsFrom(_) => "labels-from",
            Self::Rest => "rest",
            Self::Unlabelled(_) => "unlabelled",
            Self::Rename(..) => "rename",
            Self::Recolor(..) => "recolor",
            Self::Lock(_, true) => "lock",
            Self::Lock(_, false) => "unlock",
            Self::OnlyOverUnpainted(_) => "only-unpainted",
            Self::Hide(_) => "hide",
            Self::Show(_) | Self::ShowAll => "show",
            Self::Isolate(_) => "isolate",
            Self::Remove(_) => "remove",
            Self::Merge(..) => "merge",
            Self::Undo => "undo",
            Self::Redo => "redo",
            Self::Save { .. } => "save",
            Self::LoadClasses(_) => "load-classes",
            Self::SaveClasses(_) => "save-classes",
            Self::Export(..) | Self::ExportOnly(..) => "export",
            Self::GoTo(_)
            | Self::GoToUnpainted
            | Self::GoToIsland
            | Self::GoToDifference
            | Self::OnObjects(ObjectAction::Frame, _) => "goto",
            Self::Section(_) => "section",
            Self::Navigate(Move::Orbit(..)) => "orbit",
            Self::Navigate(Move::Look(_)) => "view",
            Self::Navigate(Move::FrameAll) => "frame",
            Self::Navigate(Move::ToggleProjection) => "projection",
            Self::Navigate(_) | Self::SetView(_) | Self::SetStyle(_) | Self::TransferFrom(_) => return None,
        })
    }
}

pub(crate) fn command(words: &[&str]) -> Result<Command> {
    let name = words[0].to_lowercase();
    let arguments = &words[1..];
    let points = |words: &[&str]| words.iter().map(|word| word.parse()).collect::<Result<Vec<PixelPos>>>();
    Ok(match (name.as_str(), arguments) {
        ("label", [word]) if let Some(text) = word.strip_prefix('=') => Command::UseValue(value(text)?),
        ("label", [label]) => Command::UseLabel(label.parse()?),
        ("label", [label, name, color]) => Command::DefineLabel(label.parse()?, (*name).into(), color.parse()?),
        ("layer", [name]) => Command::UseLayer((*name).into()),
        ("status", [word]) if let Some(status) = Status::ALL.into_iter().find(|status| status.word() == *word) => {
            Command::SetStatus(status)
        }
        ("eyedropper", [at]) => on_place(TriangleTool::Eyedropper, at)?,
        ("through", [state @ ("on" | "off")]) => Command::PaintThrough(*state == "on"),
        ("detail", ["off"]) => Command::Detail(None),
        ("detail", [size]) => Command::Detail(Some(check_detail(number(size)?)?)),
        ("band", [axis, heights]) if let Some(band) = band(axis, heights)? => Command::Band(band),
        ("click", [at]) => on_place(TriangleTool::Click, at)?,
        ("brush", [radius, path @ ..]) if !path.is_empty() => {
            Command::Brush(between(radius, 1e6, "radius")?, points(path)?)
        }
        ("lasso", outline @ [_, _, _, ..]) => Command::Lasso(points(outline)?),
        ("fill", [at, degrees]) => on_place(TriangleTool::Fill(between(degrees, 180.0, "angle")?), at)?,
        ("triangles", lists @ [_, ..]) => Command::Triangles(id_ranges(lists)?),
        ("points", lists @ [_, ..]) => Command::Points(id_ranges(lists)?),
        ("polygon", [at]) => on_place(TriangleTool::Polygon, at)?,
        ("face", [at]) => on_place(TriangleTool::CadFace, at)?,
        ("faces", []) => Command::SplitByFaces,
        ("part", [at]) => on_place(TriangleTool::Part, at)?,
        ("object-at", [at]) => on_place(TriangleTool::Object, at)?,
        ("object", [name]) => Command::ObjectNamed((*name).into()),
        ("wand", words) if let Some(wand) = Wand::parse(words)? => Command::Wand(wand),
        ("learn", [] | [_]) => Command::Learn(arguments.first().map(Into::into)),
        ("spread", []) => Command::Spread,
        ("spread", ["again"]) => Command::SpreadAgain,
        ("segment", []) => Command::Segment(None),
        ("segment", [count]) => Command::Segment(Some(part_count(count)?)),
        ("smooth", []) => Command::Smooth,
        ("mirror", ["x"]) => Command::Mirror(MirrorPlane::X),
        ("mirror", ["y"]) => Command::Mirror(MirrorPlane::Y),
        ("mirror", ["z"]) => Command::Mirror(MirrorPlane::Z),
        ("mirror", ["auto"]) => Command::Mirror(MirrorPlane::Auto),
        ("mirror", [state @ ("on" | "off")]) => Command::PaintMirrored(*state == "on"),
        ("transfer", [path]) => Command::Transfer(path.into()),
        ("transfer", [path, words @ ..]) if let Some(options) = TransferOptions::parse(words)? => {
            Command::TransferWith(path.into(), options)
        }
        ("islands", [share]) => Command::RemoveIslands(between(share, 1.0, "share")?),
        ("instances", []) => Command::Instances,
        ("instances", [state @ ("on" | "off")]) => Command::NumberEachStroke(*state == "on"),
        ("goto", ["island"]) => Command::GoToIsland,
        ("range", [field, ends]) if ends.split(',').count() == 2 => Command::Range(format!("{field},{ends}").parse()?),
        ("color-by" | "colour-by", ["off"]) => Command::ColorBy(None),
        ("color-by" | "colour-by", [field]) => Command::ColorBy(Some(field.parse()?)),
        ("compare", ["off"]) => Command::CompareWithFile(None),
        ("compare", [path]) => Command::CompareWithFile(Some(path.into())),
        ("compare", ["layer", name]) => Command::CompareWithLayer((*name).into()),
        ("goto", ["difference"]) => Command::GoToDifference,
        ("accept", []) => Command::AcceptDifference,
        ("grow", []) => Command::Grow,
        ("shrink", []) => Command::Shrink,
        ("creases", [degrees]) => Command::SplitByCreases(between(degrees, 180.0, "angle")?),
        ("clear", []) => Command::Clear,
        ("import", [path]) => Command::Import(path.into()),
        ("import", [path, word]) if let Some(domain) = domain(word) => Command::ImportPer(path.into(), domain),
        ("labels-from", ["objects"]) => Command::LabelsFrom(LabelSource::Objects),
        ("labels-from", ["materials"]) => Command::LabelsFrom(LabelSource::Materials),
        ("labels-from", ["property", name]) => Command::LabelsFrom(LabelSource::Property((*name).into())),
        ("labels-from", ["colors" | "colours", count]) => Command::LabelsFrom(LabelSource::Colors(color_count(count)?)),
        ("rest", []) => Command::Rest,
        ("unlabelled" | "unlabeled", [text]) => Command::Unlabelled(value(text)?),
        ("rename", [label, name]) => Command::Rename(label.parse()?, (*name).into()),
        ("recolor" | "recolour", [label, color]) => Command::Recolor(label.parse()?, color.parse()?),
        ("lock" | "unlock", [label]) => Command::Lock(label.parse()?, name == "lock"),
        ("only-unpainted", [state @ ("on" | "off")]) => Command::OnlyOverUnpainted(*state == "on"),
        ("hide", [label]) => Command::Hide(label.parse()?),
        ("show", ["all"]) => Command::ShowAll,
        ("show", [label]) => Command::Show(label.parse()?),
        ("isolate", [label]) => Command::Isolate(label.parse()?),
        ("remove", [label]) => Command::Remove(label.parse()?),
        ("merge", [from, into]) => Command::Merge(from.parse()?, into.parse()?),
        ("hide-object", [name]) => Command::OnObjects(ObjectAction::Hide, Objects::named(name)),
        ("show-object", [name]) => Command::OnObjects(ObjectAction::Show, Objects::named(name)),
        ("isolate-object", [name]) => Command::OnObjects(ObjectAction::Isolate, Objects::named(name)),
        ("undo", []) => Command::Undo,
        ("redo", []) => Command::Redo,
        ("save", [] | ["overwrite"]) => Command::Save {
            path: None,
            overwrite: !arguments.is_empty(),
        },
        ("save", [path] | [path, "overwrite"]) => Command::Save {
            path: Some(path.into()),
            overwrite: arguments.len() == 2,
        },
        ("load-classes", [path]) => Command::LoadClasses(path.into()),
        ("save-classes", [] | [_]) => Command::SaveClasses(arguments.first().map(Into::into)),
        ("export", [path, words @ ..]) if let Some(export) = export(path, words)? => export,
        ("orbit", [right, up]) => Command::Navigate(Move::Orbit(number(right)?, number(up)?)),
        ("view", [side]) if let Some(side) = axis_view(side) => Command::Navigate(Move::Look(side)),
        ("frame", []) => Command::Navigate(Move::FrameAll),
        ("projection", []) => Command::Navigate(Move::ToggleProjection),
        ("goto", ["triangle", number]) => Command::GoTo(Element::Triangle(id(number)?)),
        ("goto", ["face", number]) => Command::GoTo(Element::Face(id(number)?)),
        ("goto", ["vertex", number]) => Command::GoTo(Element::Vertex(id(number)?)),
        ("goto", ["object", name]) => Command::OnObjects(ObjectAction::Frame, Objects::named(name)),
        ("goto", ["unpainted"]) => Command::GoToUnpainted,
        ("section", ["off"]) => Command::Section(None),
        ("section", [section]) => Command::Section(Some(section.parse()?)),
        _ => return Err(misuse(&name, words)),
    })
}

fn on_place(tool: TriangleTool, place: &str) -> Result<Command> {
    Ok(match (tool, place.parse()?) {
        (tool, Place::Position(point)) => Command::AtPosition(tool, point),
        (tool, Place::Triangle(triangle)) => Command::OnTriangle(tool, triangle),
        (TriangleTool::Click, Place::Pixel(at)) => Command::Click(at),
        (TriangleTool::Fill(degrees), Place::Pixel(at)) => Command::Fill(at, degrees),
        (TriangleTool::Polygon, Place::Pixel(at)) => Command::Polygon(at),
        (TriangleTool::CadFace, Place::Pixel(at)) => Command::CadFace(at),
        (TriangleTool::Part, Place::Pixel(at)) => Command::Part(at),
        (TriangleTool::Object, Place::Pixel(at)) => Command::ObjectAt(at),
        (TriangleTool::Eyedropper, Place::Pixel(at)) => Command::Eyedropper(at),
    })
}

/// `None` if the words do not have its form.
fn band(axis: &str, heights: &str) -> Result<Option<HeightBand>> {
    let axis = ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(axis));
    let Some((axis, (low, high))) = axis.zip(heights.split_once(',')) else {
        return Ok(None);
    };
    require!(number(low)? <= number(high)?, "the band {heights} runs backwards");
    Ok(Some(HeightBand::new(DVec3::AXES[axis], number(low)?, number(high)?)))
}

fn part_count(text: &str) -> Result<u16> {
    let count = text.parse().ok().filter(|&count| count > 0);
    count.ok_or_else(|| Error::Usage(format!("'{text}' is not a number of parts; use 1 to 65535")))
}

fn misuse(name: &str, words: &[&str]) -> Error {
    let name_of = |usage: &&'static str| usage.split(' ').next().unwrap_or_default();
    Error::Usage(match USAGE.iter().find(|usage| name_of(usage) == name) {
        Some(usage) => format!("'{}' should be written '{usage}'", words.join(" ")),
        None => format!(
            "'{name}' is not a command; use {}",
            USAGE.iter().map(name_of).collect::<Vec<_>>().join(", ")
        ),
    })
}

fn domain(word: &str) -> Option<Domain> {
    [Domain::Triangle, Domain::Face, Domain::Vertex]
        .into_iter()
        .find(|domain| word == format!("per-{domain}"))
}

/// `None` if a word is not one of them.
fn export(path: &str, words: &[&str]) -> Result<Option<Command>> {
    let mut only = None;
    let mut options = ExportOptions::default();
    let mut words = words.iter().copied();
    while let Some(word) = words.next() {
        match word {
            "keep" => options.keep = true,
            "split" => options.split = true,
            "excel" => options.excel = true,
            "join" => options.join = true,
            "each" => options.each = true,
            "only" if let Some(list) = words.next() => {
                only = Some(list.split(',').map(str::parse).collect::<Result<_>>()?)
            }
            "slicer" => options.slicer = true,
            "overwrite" => options.overwrite = true,
            "upright" => options.upright = true,
            "scale" if let Some(factor) = words.next() => options.scale = Some(Scale::new(number(factor)?)?),
            "height" if let Some(length) = words.next() => options.height = Some(Height::new(number(length)?)?),
            _ if let Some(domain) = domain(word) => options.per = domain,
            _ => return Ok(None),
        }
    }
    Ok(Some(match only {
        Some(labels) => Command::ExportOnly(path.into(), options, labels),
        None => Command::Export(path.into(), options),
    }))
}

fn axis_view(name: &str) -> Option<AxisView> {
    use AxisView::{Back, Bottom, Front, Left, Right, Top};
    [Front, Back, Left, Right, Top, Bottom]
        .into_iter()
        .find(|side| format!("{side:?}").eq_ignore_ascii_case(name))
}

fn between(text: &str, most: f64, what: &str) -> Result<f64> {
    let value = number(text)?;
    require!(
        (0.0..=most).contains(&value),
        "the {what} {value} should be from 0 to {most}"
    );
    Ok(value)
}

fn value(text: &str) -> Result<i64> {
    let value = text.parse().ok().and_then(whole_value);
    value.ok_or_else(|| Error::Usage(format!("'{text}' is not a value; use a whole number such as -1")))
}

fn color_count(text: &str) -> Result<u16> {
    let count = text
        .parse()
        .ok()
        .filter(|&count: &u16| (1..=MOST_COLORS).contains(&count.into()));
    count.ok_or_else(|| Error::Usage(format!("'{text}' is not a number of colours; use 1 to {MOST_COLORS}")))
}

fn id_ranges(lists: &[&str]) -> Result<Vec<RangeInclusive<u32>>> {
    let ranges = lists.iter().flat_map(|list| list.split(','));
    ranges.filter(|range| !range.is_empty()).map(id_range).collect()
}

fn id_range(text: &str) -> Result<RangeInclusive<u32>> {
    let (first, last) = text
        .split_once('-')
        .filter(|(first, _)| !first.is_empty())
        .unwrap_or((text, text));
    require!(id(first)? <= id(last)?, "the range {text} runs backwards");
    Ok(id(first)?..=id(last)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usage_parses_to_the_command_of_its_word() {
        let script = "label 1; layer a; status done; click 1,2; brush 3 1,2; lasso 0,0 1,0 0,1; fill 1,2 30; \
            triangles 0; points 0; range x 0,1; color-by x; polygon 1,2; part 1,2; face 1,2; faces; \
            object a; object-at 1,2; eyedropper 1,2; \
            through on; detail off; band z 0,1; wand @1 not 1,2 size -1; spread; learn; \
            segment 3; smooth; mirror x; \
            transfer a; islands 0.1; instances; grow; shrink; creases 9; clear; import a; labels-from objects; rest; \
            unlabelled -1; rename 1 a; recolor 1 #000000; lock 1; unlock 1; only-unpainted on; hide 1; show all; \
            isolate 1; remove 1; merge 1 2; hide-object a; show-object a; isolate-object a; compare a; accept; undo; \
            redo; save; load-classes a; save-classes; export a; orbit 1 2; view top; frame; projection; goto face 0; \
            section off";
        let words: Vec<_> = parse_script(script).unwrap().iter().map(Command::word).collect();
        assert_eq!(
            words,
            USAGE.iter().map(|usage| usage.split(' ').next()).collect::<Vec<_>>()
        );
    }
}
