//! A LaTeX document that sets lines of numbers as the cells of a ruled grid, as the paper's
//! Tables 1 and 2 are.

use std::io::{self, Write};

use stormer::table::latex_frame;

use crate::output::Stdout;

/// More rows than this may not fit a page, and make a `longtable`.
const ROWS_PER_PAGE: usize = 36;

/// In points: the width of the text, of a digit, and of a cell's margins and rule.
const PAGE_WIDTH: usize = 510;
const DIGIT_WIDTH: usize = 5;
const CELL_MARGINS: usize = 13;

/// Takes whole lines, and writes each as a cell to standard output. End with [`Grid::finish`].
pub(crate) struct Grid {
    columns: usize,
    cells: usize,
    /// What is not yet written. Nothing is, until it is known whether the table fits a page.
    text: String,
    is_long: bool,
    /// The LaTeX that stands above the grid.
    pub(crate) title: Option<String>,
}

impl Grid {
    /// With `columns` cells to a row, or fewer if cells of so many `characters` need it.
    pub(crate) fn new(columns: usize, characters: usize) -> Self {
        let room = PAGE_WIDTH / (characters * DIGIT_WIDTH + CELL_MARGINS);
        Self {
            columns: columns.min(room).max(1),
            cells: 0,
            text: String::new(),
            is_long: false,
            title: None,
        }
    }

    /// Fills the last row, and ends the document.
    pub(crate) fn finish(mut self) -> io::Result<()> {
        while self.cells == 0 || !self.cells.is_multiple_of(self.columns) {
            self.push("");
        }
        let (head, foot) = self.frame();
        let head = if self.is_long { "" } else { &head };
        Stdout.write_all([head, &self.text, &foot].concat().as_bytes())
    }

    fn push(&mut self, cell: &str) {
        self.cells += 1;
        let ends_row = self.cells.is_multiple_of(self.columns);
        self.text += cell;
        self.text += if ends_row { " \\\\ \\hline\n" } else { " & " };
    }

    fn frame(&self) -> (String, String) {
        let columns = format!("|{}", "l|".repeat(self.columns));
        latex_frame("", self.title.clone(), &columns, self.is_long)
    }
}

impl Write for Grid {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        for line in String::from_utf8_lossy(lines).lines() {
            self.push(&format!("${line}$"));
        }
        if !self.is_long && self.cells > ROWS_PER_PAGE * self.columns {
            self.is_long = true;
            self.text.insert_str(0, &self.frame().0);
        }
        if self.is_long {
            Stdout.write_all(std::mem::take(&mut self.text).as_bytes())?;
        }
        Ok(lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
