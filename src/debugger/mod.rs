pub fn run(_: &crate::lang::Loaded, _: Option<Vec<u8>>, _: bool) -> std::io::Result<()> {
    todo!()
}
