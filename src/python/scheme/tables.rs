//! Reads the numbers that Python gives as little-endian bytes, as its pickles hold them.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::error::Parameter;
use crate::kernel::general::Poll;
use crate::params::cut::{BITS_PER_NODE, DIGITS};
use crate::python::arguments;
use crate::python::signals::polling;
use crate::{Backend, Complex, Error, Matrix, Nodes, Scheme, SchemeBuilder, memory};

const NODES: Parameter = Parameter::new("nodes", "from 1 to the number of amplitudes");

/// Each is a size and its entries: a row and a column of 4 bytes, and two doubles.
pub(super) type Tables<'py> = Vec<(usize, Bound<'py, PyBytes>)>;

/// `nodes` is a count, or 8 bytes for each amplitude.
pub(super) fn scheme_of(
    steps: &Tables,
    start: &[u8],
    nodes: &Bound<'_, PyAny>,
    [bits_per_node, digits, rounding]: [&Bound<'_, PyAny>; 3],
    name: Option<Bound<'_, PyString>>,
) -> PyResult<Scheme> {
    let py = nodes.py();
    let nodes = match nodes.cast_exact::<PyBytes>() {
        Ok(each) => Nodes::from(memory::collected(each.as_bytes().as_chunks().0.iter().map(node))?),
        Err(_) => Nodes::Count(arguments::integer(NODES, "an int", nodes)?),
    };
    let bits_per_node = arguments::integer(BITS_PER_NODE, "an int", bits_per_node)?;
    let digits = arguments::integer(DIGITS, "an int", digits)?;
    let rounding = arguments::text("rounding", rounding)?.parse()?;
    let backend = Backend::active()?;
    // A name that is not Unicode is refused.
    let name =
        name.map(|name| name.to_str().and_then(|_| arguments::text("name", &name))).transpose()?;
    plan_with(py, steps, |steps, poll| {
        let start = memory::collected(start.as_chunks().0.iter().map(complex))?;
        let builder = SchemeBuilder::new(steps, start, nodes)
            .bits_per_node(bits_per_node)
            .digits(digits)
            .rounding(rounding)
            .backend(backend);
        name.into_iter().fold(builder, |builder, name| builder.name(name)).build_polling(poll)
    })
}

/// Runs `plan` without the GIL, and lets Ctrl-C stop it.
pub(super) fn plan_with<T: Send>(
    py: Python<'_>,
    tables: &Tables,
    plan: impl Send + FnOnce(Vec<Matrix>, Poll) -> Result<T, Error>,
) -> PyResult<T> {
    let tables: Vec<_> = tables.iter().map(|(size, entries)| (*size, entries.as_bytes())).collect();
    polling(py, |poll| {
        let matrices = tables.into_iter().map(|table| poll().and_then(|()| matrix(table)));
        plan(matrices.collect::<Result<_, _>>()?, poll)
    })
}

fn matrix((size, entries): (usize, &[u8])) -> Result<Matrix, Error> {
    let entry = |bytes: &[u8; 24]| {
        let index = |at: usize| u32::from_le_bytes(bytes.as_chunks().0[at]) as usize;
        (index(0), index(1), complex(bytes.last_chunk().expect("it is longer")))
    };
    Matrix::from_entries(size, entries.as_chunks().0.iter().map(entry))
}

fn complex(bytes: &[u8; 16]) -> Complex {
    let [re, im] = [0, 1].map(|part| f64::from_le_bytes(bytes.as_chunks().0[part]));
    Complex { re, im }
}

fn node(bytes: &[u8; 8]) -> usize {
    u64::from_le_bytes(*bytes).try_into().unwrap_or(usize::MAX)
}
