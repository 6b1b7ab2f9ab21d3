use super::*;

const ADD: &[u8] = b"\x48\x01\xc8"; // add rax, rcx
const SET_AND_TEST: &[u8] = b"\x0f\x90\xc2\x84\xd2"; // seto dl; test dl, dl
const READ: &[u8] = b"\x0f\xb6\xc2"; // movzx eax, dl
const CALL: &[u8] = b"\xe8\0\0\0\0";
const RETURN: &[u8] = b"\xc3";
const TRAP: &[u8] = b"\x0f\x0b";

/// Every call is taken to have this many arguments.
fn polished(bytes: &[u8], arguments: usize) -> Vec<u8> {
    let mut code = Code {
        id: cranelift_module::FuncId::from_u32(0),
        bytes: bytes.to_vec(),
        relocations: vec![],
        arguments: (0..=bytes.len() as u32).map(|end| (end, arguments)).collect(),
        results: 1,
        positions: vec![],
        unwind: None,
        listing: None,
    };
    polish(&mut code);
    code.bytes
}

/// Adds, and goes on to `no_overflow` or jumps over it to `overflow`.
fn checked_add(no_overflow: &[&[u8]], overflow: &[&[u8]]) -> Vec<u8> {
    let skipped = no_overflow.concat();
    [ADD, SET_AND_TEST, b"\x0f\x85", &(skipped.len() as u32).to_le_bytes(), &skipped, &overflow.concat()]
        .concat()
}

fn is_fused(bytes: &[u8], arguments: usize) -> bool {
    !polished(bytes, arguments).windows(SET_AND_TEST.len()).any(|window| window == SET_AND_TEST)
}

#[test]
fn a_branch_on_overflow_becomes_one_short_jump() {
    let jump_on_overflow = b"\x70\x01";
    let after = polished(&checked_add(&[RETURN], &[TRAP]), 0);
    assert!(after.starts_with(&[ADD, jump_on_overflow, RETURN, TRAP].concat()));
}

#[test]
fn a_register_that_either_path_reads_is_still_set() {
    assert!(!is_fused(&checked_add(&[READ, RETURN], &[TRAP]), 0));
    assert!(!is_fused(&checked_add(&[RETURN], &[READ, TRAP]), 0));
    let clear = b"\x31\xd2"; // xor edx, edx
    assert!(is_fused(&checked_add(&[clear, READ, RETURN], &[TRAP]), 0));
    let high_byte = b"\xb6\x01"; // mov dh, 1
    assert!(!is_fused(&checked_add(&[high_byte, READ, RETURN], &[TRAP]), 0));
}

#[test]
fn so_is_one_that_the_next_iteration_or_a_call_reads() {
    let back_to_the_start = b"\xe9\xea\xff\xff\xff";
    assert!(!is_fused(&[READ, &checked_add(&[back_to_the_start], &[TRAP])].concat(), 0));
    // rdx holds the third argument.
    assert!(is_fused(&checked_add(&[RETURN], &[CALL, TRAP]), 2));
    assert!(!is_fused(&checked_add(&[RETURN], &[CALL, TRAP]), 3));
}

#[test]
fn a_call_with_many_results_also_reads_their_address() {
    use cranelift_codegen::ir::{AbiParam, Signature, types};
    let words = |count| vec![AbiParam::new(types::I64); count];
    let mut callee = Signature::new(cranelift_codegen::isa::CallConv::SystemV);
    (callee.params, callee.returns) = (words(2), words(1));
    assert!(is_fused(&checked_add(&[RETURN], &[CALL, TRAP]), argument_count(&callee)));
    // The second argument has moved up to rdx.
    callee.returns = words(12);
    assert!(!is_fused(&checked_add(&[RETURN], &[CALL, TRAP]), argument_count(&callee)));
}

#[test]
fn a_test_stays_if_its_flags_are_read_again_or_a_jump_lands_on_it() {
    let set_on_zero = b"\x0f\x94\xc0";
    assert!(!is_fused(&checked_add(&[set_on_zero, RETURN], &[TRAP]), 0));
    let to_the_test = b"\xe9\x06\0\0\0";
    assert!(!is_fused(&[to_the_test, &checked_add(&[RETURN], &[TRAP])[..]].concat(), 0));
}

#[test]
fn a_test_of_another_register_stays() {
    // seto cl; test dl, dl; jne +1
    let before = [b"\x0f\x90\xc1\x84\xd2\x0f\x85\x01\0\0\0", RETURN, TRAP].concat();
    assert!(polished(&before, 0).starts_with(&before[..5]));
}

#[test]
fn code_with_an_unknown_instruction_is_left_alone() {
    // jmp +0; a byte that is no instruction; jmp to the start
    let before = b"\xe9\0\0\0\0\x06\xe9\xf5\xff\xff\xff";
    assert_eq!(polished(before, 0), before);
}

#[test]
fn the_first_test_of_an_outer_loop_stays_in_one_line() {
    // add; je past the inner loop; add; jne to that add; jmp to the first add
    let nest =
        [ADD, b"\x0f\x84\x09\0\0\0", ADD, b"\x0f\x85\xf7\xff\xff\xff", b"\xe9\xe9\xff\xff\xff"].concat();
    let after = polished(&[&NOPS[0].repeat(LINE - 2), &nest[..]].concat(), 0);
    assert!(after[LINE..].starts_with(ADD));
}
