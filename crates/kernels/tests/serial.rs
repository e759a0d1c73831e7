//! Vectors and matrices that are read from bytes have the shape that the kernels rely on.

use serde_bytes::Bytes;
use steenrod_kernels::{DenseMatrix, Vector};

#[test]
fn a_vector_is_read_unless_an_entry_is_too_large() {
    let read = |prime: u8, entries: &[u8]| {
        let bytes = postcard::to_allocvec(&(prime, Bytes::new(entries))).unwrap();
        postcard::from_bytes::<Vector>(&bytes).ok()
    };
    assert_eq!(read(2, &[5]), Some(Vector::from_entries(2, [(0, 1), (2, 1)])));
    assert_eq!(read(5, &[0, 4]), Some(Vector::from_entries(5, [(1, 4)])));
    assert_eq!(read(5, &[0, 5]), None);
}

#[test]
fn a_matrix_is_read_only_if_its_words_fit_its_shape() {
    for (rows, columns, bits, words, is_sound) in [
        (3, 2_usize, 1_usize, &[7, 1][..], true),
        (5, 1, 8, &[u32::MAX, 255], true),
        (0, 4, 2, &[], true),
        (3, 2, 1, &[8, 1], false),
        (3, 2, 1, &[7], false),
        (3, 2, 1, &[7, 1, 0], false),
        (1, 1, 3, &[1], false),
        (usize::MAX, 1, 8, &[1], false),
    ] {
        let planes = Bytes::new(bytemuck::cast_slice::<u32, u8>(words));
        let bytes = postcard::to_allocvec(&(rows, columns, bits, planes)).unwrap();
        let matrix = postcard::from_bytes::<DenseMatrix>(&bytes).ok();
        let again = matrix.map(|m| (m.rows(), m.columns(), postcard::to_allocvec(&m).unwrap()));
        assert_eq!(again, is_sound.then_some((rows, columns, bytes)));
    }
}
