//! Exhibits that are lists with one line marked: a mesh's two lists, and a matrix stack's program.

use egui::{RichText, Ui};

use crate::course::stack;
use crate::error::printable;
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::ui::widgets::common::heading;
use crate::ui::widgets::matrix;

/// Of a longer list, only this many lines around the marked one show.
const MOST_LINES: usize = 12;

fn line(ui: &mut Ui, text: String, is_marked: bool) {
    let text = RichText::new(printable(&text)).monospace().size(15.0);
    let text = if is_marked {
        text.strong().background_color(ui.visuals().selection.bg_fill)
    } else {
        text
    };
    // A column justifies its labels, which would drop the indentation.
    ui.horizontal(|ui| ui.label(text));
}

fn lines_around(marked: usize, count: usize) -> std::ops::Range<usize> {
    let first = marked
        .saturating_sub(MOST_LINES / 2)
        .min(count.saturating_sub(MOST_LINES));
    first..count.min(first + MOST_LINES)
}

pub fn vertices_and_indices(mesh: &Mesh, triangle: TriangleId, ui: &mut Ui) {
    // A later command may have replaced the model.
    if triangle.index() >= mesh.triangle_count() {
        return;
    }
    let own = mesh.vertices(triangle);
    let digits = matrix::digits(ui.ctx());
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.columns_const(|[left, right]| {
        heading(left, "Vertex list: x, y, z");
        for vertex in lines_around(own[0] as usize, mesh.vertex_count()).map(|vertex| vertex as u32) {
            let [x, y, z] = mesh.position(vertex).to_array().map(|number| digits.of(number));
            line(
                left,
                format!("{vertex:>2}: {x:>3} {y:>3} {z:>3}"),
                own.contains(&vertex),
            );
        }
        heading(right, "Index list: three a triangle");
        for other in lines_around(triangle.index(), mesh.triangle_count()).map(|index| TriangleId(index as u32)) {
            let [a, b, c] = mesh.vertices(other);
            line(
                right,
                format!("{:>2}: {a:>2} {b:>2} {c:>2}", other.0),
                other == triangle,
            );
        }
    });
}

pub fn matrix_stack(mesh: &Mesh, current: usize, ui: &mut Ui) {
    let program = stack::program(&mesh.objects.nodes);
    let current = current.min(program.len() - 1);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.columns_const(|[left, right]| {
        heading(left, "The program");
        for place in lines_around(current, program.len()) {
            line(left, program[place].text.clone(), place == current);
        }
        heading(right, "The stack, top first");
        for (depth, product) in program[current].stack.iter().rev().enumerate() {
            let letters: Vec<String> = product.iter().map(|&node| stack::letter_of(node).into()).collect();
            line(
                right,
                if letters.is_empty() {
                    "identity".into()
                } else {
                    letters.join(" ")
                },
                depth == 0,
            );
        }
    });
}
