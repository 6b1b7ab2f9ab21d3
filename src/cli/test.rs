pub fn test(_: &super::arguments::TestArguments) -> super::Outcome {
    todo!()
}
