//! The order in which groups of unknowns are eliminated.
//!
//! Those inside one element go first, which is static condensation. The mesh's edges follow, in approximate minimum
//! degree order. Vertices need no order, since each goes with the last of its edges. At degree one no edge has
//! unknowns, and the vertices take their place.

/// The turn of each group, from the groups of each element and how many elements hold each.
pub fn turns(elements: &[&[u32]], holders: &[u32]) -> Vec<usize> {
    let (edge_of, count) = match elements.iter().any(|groups| groups.len() > 3) {
        true => edges(elements, holders),
        false => ((0..holders.len()).map(Some).collect(), holders.len()),
    };
    let (mut graph, mut own) = (sprs::TriMat::new((count, count)), Vec::new());
    for groups in elements {
        own.clear();
        own.extend(groups.iter().filter_map(|&group| edge_of[group as usize]));
        own.sort_unstable();
        own.dedup();
        for (index, &column) in own.iter().enumerate() {
            own[..=index].iter().for_each(|&row| graph.add_triplet(row, column, 1u32));
        }
    }
    let (column_starts, rows, _) = graph.to_csc::<usize>().into_raw_storage();
    let (_, rank, _) = amd::order::<usize>(count, &column_starts, &rows, &amd::Control::default())
        .expect("the columns are sorted and in range");
    let [first_edge, first_vertex] = [elements.len(), elements.len() + count];
    let mut turns = vec![0; holders.len()];
    for (element, groups) in elements.iter().enumerate() {
        for group in groups.iter().map(|&group| group as usize) {
            turns[group] = match edge_of[group] {
                Some(edge) => first_edge + rank[edge],
                None if holders[group] == 1 => element,
                None => first_vertex + element,
            };
        }
    }
    turns
}

/// A number for each pair of elements that have a group to themselves, by group; and how many there are.
fn edges(elements: &[&[u32]], holders: &[u32]) -> (Vec<Option<usize>>, usize) {
    let (mut first_holder, mut edge_of) = (vec![None; holders.len()], vec![None; holders.len()]);
    let (mut neighbours, mut count) = (Vec::new(), 0);
    for (element, groups) in elements.iter().enumerate() {
        neighbours.clear();
        for group in groups.iter().map(|&group| group as usize).filter(|&group| holders[group] == 2) {
            let Some(other) = first_holder[group].replace(element) else { continue };
            if !neighbours.contains(&other) {
                neighbours.push(other);
            }
            edge_of[group] = neighbours.iter().position(|&known| known == other).map(|index| count + index);
        }
        count += neighbours.len();
    }
    (edge_of, count)
}
