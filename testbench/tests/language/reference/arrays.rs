//! The words of arrays, on vectors.

use super::words::{Cell, Slice};

/// The elements of every array.
#[derive(Default)]
pub struct Arrays(Vec<Vec<Cell>>);

/// How many cells `word` takes, if it is a word of arrays.
pub fn takes(word: &str) -> Option<usize> {
    Some(match word {
        "length" | "type" => 1,
        "@" | "fill" | "copy" => 2,
        "!" | "slice" => 3,
        _ => return None,
    })
}

impl Arrays {
    /// A new array of a `kind`.
    pub fn add(&mut self, kind: &str, elements: impl Iterator<Item = i64>) -> Cell {
        let (of_reals, of_bytes) = (kind == "reals", kind == "bytes");
        let elements = Vec::from_iter(elements.map(|it| Cell::Int(it).widened(of_reals)));
        let (array, length) = (self.0.len(), elements.len());
        self.0.push(elements);
        Cell::Array(Slice {
            array,
            start: 0,
            length,
            of_reals,
            of_bytes,
        })
    }

    fn elements(&mut self, slice: Slice) -> &mut [Cell] {
        &mut self.0[slice.array][slice.start..][..slice.length]
    }

    /// What `word` leaves for `operands`, unless something is out of bounds.
    pub fn apply(
        &mut self,
        word: &str,
        operands: &[Cell],
        output: &mut Vec<u8>,
    ) -> Option<Vec<Cell>> {
        use Cell::{Array, Int};
        let place = |int: i64| usize::try_from(int).ok();
        match (word, operands) {
            ("length", &[Array(it)]) => return Some(vec![Int(it.length as i64)]),
            ("@", &[Int(index), Array(it)]) => {
                return Some(vec![*self.elements(it).get(place(index)?)?]);
            }
            ("slice", &[Array(it), Int(start), Int(length)]) => {
                let (start, length) = (place(start)?, place(length)?);
                self.elements(it).get(start..start + length)?;
                return Some(vec![Array(Slice {
                    start: it.start + start,
                    length,
                    ..it
                })]);
            }
            ("!", &[x, Int(index), Array(it)]) => {
                *self.elements(it).get_mut(place(index)?)? = stored(x, it)
            }
            ("fill", &[Array(it), x]) => self.elements(it).fill(stored(x, it)),
            ("copy", &[Array(from), Array(to)]) if from.length != to.length => return None,
            ("copy", &[Array(from), Array(to)]) => {
                let all = Vec::from_iter(self.elements(from).iter().map(|&x| stored(x, to)));
                self.elements(to).copy_from_slice(&all);
            }
            ("type", &[Array(it)]) => {
                output.extend(self.elements(it).iter().map(|x| x.int() as u8))
            }
            _ => panic!("no `{word}` for {operands:?}"),
        }
        Some(Vec::new())
    }
}

fn stored(cell: Cell, array: Slice) -> Cell {
    if array.of_bytes {
        Cell::Int(cell.int() & 255)
    } else {
        cell.widened(array.of_reals)
    }
}
