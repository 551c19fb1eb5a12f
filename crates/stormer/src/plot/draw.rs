//! Draws a [`Figure`] with plotters.
//!
//! Plotters rounds coordinates to integers, so the canvas counts in tenths of a point and the SVG
//! scales it down. Text is placed by its anchor alone: no font is measured, or needed, here.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Label};
use super::figure::{Band, Figure, Point};
use super::largest::{CURVES, Shares};

/// Canvas units in a typographic point.
const POINT: u32 = 10;

/// 6.5 by 5 inches: the width of a page's text.
const SIZE: (u32, u32) = (4680, 3600);

/// The further height of a caption.
const CAPTION: u32 = 200;

/// The edges of the panels.
const LEFT: i32 = 560;
const RIGHT: i32 = 4560;
const LEGEND: i32 = 100;
const UPPER: (i32, i32) = (220, 1980);
const LOWER: (i32, i32) = (2080, 3180);

/// Plotters divides a font's size by 1.24; this is 10 pt.
const FONT: f64 = 124.0;

/// The points of a curve in each of its dashes.
const DASH_PIECES: usize = 3;

/// Colours that stay apart in grey print and for colour-blind readers.
const DATA: RGBColor = RGBColor(0, 70, 127);
const MODEL: RGBColor = RGBColor(230, 130, 0);
const BAND: RGBColor = RGBColor(253, 232, 200);

/// From light to dark, which is [`DATA`].
const SHADES: [RGBColor; CURVES as usize] = [
    RGBColor(170, 205, 230),
    RGBColor(105, 170, 215),
    RGBColor(40, 120, 185),
    DATA,
];

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Panel<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;
type Pixel = (i32, i32);

pub(super) fn svg(figure: &Figure) -> Drawn<String> {
    let panels = |canvas: &Canvas| {
        if figure.residuals.is_empty() {
            return densities(canvas, figure, (UPPER.0, LOWER.1));
        }
        densities(canvas, figure, UPPER)?;
        residuals(canvas, figure)
    };
    let legend = |canvas: &Canvas| legend(canvas, figure);
    document(&figure.n_axis, figure.caption.as_ref(), panels, legend)
}

pub(super) fn shares(figure: &Shares) -> Drawn<String> {
    let x = &figure.theta_axis;
    let shades = &SHADES[SHADES.len() - figure.curves.len()..];
    let curves = || figure.curves.iter().zip(shades);
    let panels = |canvas: &Canvas| {
        let zero = vec![(x.range.start, 0.0), (x.range.end, 0.0)];
        for (y, edges, limit) in [
            (&figure.share_axis, UPPER, &figure.dickman),
            (&figure.gap_axis, LOWER, &zero),
        ] {
            let panel = panel(canvas, [x, y], edges);
            line(&panel, limit, MODEL, 14)?;
            for (curve, &shade) in curves() {
                let points = [&curve.shares, &curve.gaps][usize::from(edges == LOWER)];
                line(&panel, points, shade, 6)?;
                dots(&panel, points, 10, shade.filled())?;
            }
            frame(canvas, [x, y], edges, true)?;
        }
        Ok(())
    };
    document(x, Some(&figure.caption), panels, |canvas| {
        let name = |text, x| canvas.draw_text(text, &font(FONT, HPos::Left), (x, LEGEND));
        name("n up to", LEFT)?;
        for ((curve, shade), x) in curves().zip((LEFT + 520..).step_by(520)) {
            canvas.draw(&Circle::new((x, LEGEND), 20, shade.filled()))?;
            label(canvas, Some(&curve.name), (x + 200, LEGEND))?;
        }
        let line = [(RIGHT - 1300, LEGEND), (RIGHT - 1080, LEGEND)];
        canvas.draw(&PathElement::new(line, MODEL.stroke_width(14)))?;
        name("Dickman's limit", RIGHT - 1030)
    })
}

/// A whole picture, whose panels share the axis `x`.
fn document(
    x: &Axis,
    caption: Option<&String>,
    panels: impl FnOnce(&Canvas) -> Drawn,
    legend: impl FnOnce(&Canvas) -> Drawn,
) -> Drawn<String> {
    let mut svg = String::new();
    let (width, height) = (SIZE.0, SIZE.1 + caption.map_or(0, |_| CAPTION));
    {
        let canvas = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        canvas.fill(&WHITE)?;
        panels(&canvas)?;
        foot(&canvas, x, caption)?;
        legend(&canvas)?;
        canvas.present()?;
    }
    let in_units = format!(r#"width="{width}" height="{height}""#);
    let (width, height) = (width / POINT, height / POINT);
    let in_points = format!(r#"width="{width}pt" height="{height}pt""#);
    Ok(svg.replacen(&in_units, &in_points, 1))
}

fn densities(canvas: &Canvas, figure: &Figure, edges: (i32, i32)) -> Drawn {
    let axes = [&figure.n_axis, &figure.density_axis];
    let panel = panel(canvas, axes, edges);
    if let Some(limit) = figure.limit {
        dashes(canvas, LEFT, RIGHT, panel.map_coordinate(&(0.0, limit)).1)?;
    }
    line(&panel, &figure.model, MODEL, 14)?;
    if figure.model.len() == 1 {
        dots(&panel, &figure.model, 13, MODEL.filled())?;
    }
    for dash in figure.extrapolated.chunks(DASH_PIECES).step_by(2) {
        line(&panel, dash, MODEL, 14)?;
    }
    for (&(x, y), error) in figure.measured.iter().zip(&figure.errors) {
        line(&panel, &[(x, y - error), (x, y + error)], DATA, 7)?;
    }
    dots(&panel, &figure.measured, 13, DATA.filled())?;
    for tick in &figure.landmarks {
        let x = panel.map_coordinate(&(tick.at, 0.0)).0;
        rule(canvas, (x, UPPER.0), (x, UPPER.0 + 45))?;
        label(canvas, tick.label.as_ref(), (x, UPPER.0 + 160))?;
    }
    frame(canvas, axes, edges, figure.landmarks.is_empty())
}

fn residuals(canvas: &Canvas, figure: &Figure) -> Drawn {
    let axes = [&figure.n_axis, &figure.z_axis];
    let panel = panel(canvas, axes, LOWER);
    for Band { over, height } in &figure.bands {
        let corners = [(over.start, *height), (over.end, -height)];
        panel.draw(&Rectangle::new(corners, BAND.filled()))?;
    }
    let (radius, colour) = match figure.residuals.len() {
        0..200 => (13, DATA.mix(1.0)),
        200..3000 => (7, DATA.mix(0.7)),
        _ => (5, DATA.mix(0.5)),
    };
    dots(&panel, &figure.residuals, radius, colour.filled())?;
    let level = |x: &Range<f64>, z, width| line(&panel, &[(x.start, z), (x.end, z)], MODEL, width);
    level(&figure.n_axis.range, 0.0, 10)?;
    for band in &figure.bands {
        level(&band.over, band.height, 6)?;
        level(&band.over, -band.height, 6)?;
    }
    frame(canvas, axes, LOWER, true)
}

/// What stands under the panels: the labels and the title of their axis, and any caption.
fn foot(canvas: &Canvas, x: &Axis, caption: Option<&String>) -> Drawn {
    let panel = panel(canvas, [x, x], LOWER);
    for tick in &x.ticks {
        let at = panel.map_coordinate(&(tick.at, tick.at)).0;
        label(canvas, tick.label.as_ref(), (at, LOWER.1 + 120))?;
    }
    let lines = [&x.title].into_iter().chain(caption);
    for (line, y) in lines.zip((LOWER.1 + 300..).step_by(CAPTION as usize)) {
        canvas.draw_text(line, &font(FONT, HPos::Center), ((LEFT + RIGHT) / 2, y))?;
    }
    Ok(())
}

/// A label, if there is one, centred on a pixel.
fn label(canvas: &Canvas, label: Option<&Label>, (x, y): Pixel) -> Drawn {
    match label {
        Some(Label::Plain(label)) => canvas.draw_text(label, &font(FONT, HPos::Center), (x, y)),
        Some(Label::PowerOfTen(k)) => {
            canvas.draw_text("10", &font(FONT, HPos::Right), (x + 30, y))?;
            let small = font(0.7 * FONT, HPos::Left);
            canvas.draw_text(&k.to_string(), &small, (x + 32, y - 42))
        }
        None => Ok(()),
    }
}

/// One line above the panels, where it can hide no data.
fn legend(canvas: &Canvas, figure: &Figure) -> Drawn {
    let name = |text, x| canvas.draw_text(text, &font(FONT, HPos::Left), (x + 270, LEGEND));
    let [measured, model, limit, band] = [LEFT - 100, LEFT + 850, LEFT + 1650, LEFT + 2350];
    canvas.draw(&Circle::new((measured + 190, LEGEND), 13, DATA.filled()))?;
    name("measured", measured)?;
    if !figure.model.is_empty() {
        let line = [(model, LEGEND), (model + 220, LEGEND)];
        canvas.draw(&PathElement::new(line, MODEL.stroke_width(14)))?;
        name("model", model)?;
    }
    if figure.limit.is_some() {
        dashes(canvas, limit, limit + 220, LEGEND)?;
        name("ln 2", limit)?;
    }
    if !figure.bands.is_empty() && !figure.residuals.is_empty() {
        let corners = [(band, LEGEND - 40), (band + 220, LEGEND + 40)];
        canvas.draw(&Rectangle::new(corners, BAND.filled()))?;
        outline(canvas, corners, MODEL)?;
        name(figure.band_name, band)?;
    }
    Ok(())
}

fn panel<'a>(canvas: &Canvas<'a>, [x, y]: [&Axis; 2], (top, bottom): (i32, i32)) -> Panel<'a> {
    let pixels = (LEFT..RIGHT, bottom..top);
    canvas.apply_coord_spec(Cartesian2d::new(x.range.clone(), y.range.clone(), pixels))
}

/// A panel's box and ticks, and the labels of its vertical axis. If `mirrored`, the top has the ticks
/// of the bottom.
fn frame(canvas: &Canvas, [x, y]: [&Axis; 2], (top, bottom): (i32, i32), mirrored: bool) -> Drawn {
    let panel = panel(canvas, [x, y], (top, bottom));
    outline(canvas, [(LEFT, top), (RIGHT, bottom)], BLACK)?;
    for tick in &x.ticks {
        let at = panel.map_coordinate(&(tick.at, y.range.start)).0;
        let length = if tick.label.is_some() { 45 } else { 20 };
        rule(canvas, (at, bottom), (at, bottom - length))?;
        if mirrored {
            rule(canvas, (at, top), (at, top + length))?;
        }
    }
    for tick in &y.ticks {
        let at = panel.map_coordinate(&(x.range.start, tick.at)).1;
        rule(canvas, (LEFT, at), (LEFT + 45, at))?;
        rule(canvas, (RIGHT, at), (RIGHT - 45, at))?;
        if let Some(Label::Plain(label)) = &tick.label {
            canvas.draw_text(label, &font(FONT, HPos::Right), (LEFT - 35, at))?;
        }
    }
    let upright = font(FONT, HPos::Center).transform(FontTransform::Rotate270);
    canvas.draw_text(&y.title, &upright, (90, (top + bottom) / 2))
}

/// A path, because the SVG backend ignores the line width of a rectangle.
fn outline(canvas: &Canvas, [(x0, y0), (x1, y1)]: [Pixel; 2], colour: RGBColor) -> Drawn {
    let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0), (x1, y0)];
    canvas.draw(&PathElement::new(corners, colour.stroke_width(6)))
}

fn line(panel: &Panel, points: &[Point], colour: RGBColor, width: u32) -> Drawn {
    panel.draw(&PathElement::new(points, colour.stroke_width(width)))
}

fn dots(panel: &Panel, points: &[Point], radius: u32, style: ShapeStyle) -> Drawn {
    points
        .iter()
        .try_for_each(|&point| panel.draw(&Circle::new(point, radius, style)))
}

fn dashes(canvas: &Canvas, left: i32, right: i32, y: i32) -> Drawn {
    (left..right)
        .step_by(80)
        .try_for_each(|x| rule(canvas, (x, y), (right.min(x + 50), y)))
}

fn rule(canvas: &Canvas, from: Pixel, to: Pixel) -> Drawn {
    canvas.draw(&PathElement::new([from, to], BLACK.stroke_width(5)))
}

fn font(size: f64, anchor: HPos) -> TextStyle<'static> {
    let family = FontFamily::Name("Helvetica, Arial, sans-serif");
    TextStyle::from((family, size)).pos(Pos::new(anchor, VPos::Center))
}
