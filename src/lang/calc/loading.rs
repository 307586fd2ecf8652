//! Reading a Calculational file, with the tables of `--data`.

use super::Program;
use crate::backend::table::Table;
use crate::frontend::options::Options;
use crate::notation::functional::Imports;
use crate::source::Source;
use std::io::Read;

pub(super) fn program(imports: Imports, file: Option<&str>, options: &Options) -> Result<Program, String> {
    let mut tables = Vec::new();
    for binding in &options.input.data {
        tables.push(table(binding, options)?);
    }
    for (place, (name, _)) in tables.iter().enumerate() {
        if tables[..place].iter().any(|(earlier, _)| earlier == name) {
            return Err(format!("error: --data gives two tables the name `{name}`"));
        }
    }
    let source = file.map(|file| Source::read(file.as_ref())).transpose()?;
    let program = Program::new(imports, source.as_ref(), &tables)?;
    for warning in &program.warnings {
        options.output.warn(warning);
    }
    Ok(program)
}

fn table(binding: &str, options: &Options) -> Result<(String, Table), String> {
    let Some((name, file)) = binding.split_once('=') else {
        return Err(format!("error: --data takes NAME=FILE, not `{binding}`"));
    };
    let bytes = bytes_of(file).map_err(|error| format!("error: cannot read {file}: {error}"))?;
    let table = Table::read(file, &bytes, options.input.decimal)?;
    for warning in &table.warnings {
        options.output.warn(warning);
    }
    Ok((name.trim().to_string(), table))
}

fn bytes_of(file: &str) -> std::io::Result<Vec<u8>> {
    if file != "-" {
        return std::fs::read(file);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}
