//! A LaTeX document that sets lines of numbers as the cells of a ruled grid, as the paper's
//! Tables 1 and 2 are.

use std::io::{self, Write};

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
    pub(crate) title: String,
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
            title: String::new(),
        }
    }

    /// Fills the last row, and ends the document.
    pub(crate) fn finish(mut self) -> io::Result<()> {
        while self.cells == 0 || !self.cells.is_multiple_of(self.columns) {
            self.push("");
        }
        let environment = if self.is_long { "longtable" } else { "tabular" };
        if !self.is_long {
            self.begin(environment, "");
        }
        self.text += &format!("\\end{{{environment}}}\n\\end{{document}}\n");
        Stdout.write_all(self.text.as_bytes())
    }

    fn push(&mut self, cell: &str) {
        self.cells += 1;
        let ends_row = self.cells.is_multiple_of(self.columns);
        self.text += cell;
        self.text += if ends_row { " \\\\ \\hline\n" } else { " & " };
    }

    fn begin(&mut self, environment: &str, packages: &str) {
        let (columns, title) = ("l|".repeat(self.columns), &self.title);
        let head = format!(
            "\\documentclass{{article}}\n\\usepackage[margin=15mm,includefoot]{{geometry}}\n\
             {packages}\\begin{{document}}\n\\centering\\renewcommand{{\\arraystretch}}{{1.2}}\n\
             {title}\\begin{{{environment}}}{{|{columns}}}\n\\hline\n"
        );
        self.text.insert_str(0, &head);
    }
}

impl Write for Grid {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        for line in String::from_utf8_lossy(lines).lines() {
            self.push(&format!("${line}$"));
        }
        if !self.is_long && self.cells > ROWS_PER_PAGE * self.columns {
            self.is_long = true;
            self.begin("longtable", "\\usepackage{longtable}\n");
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
