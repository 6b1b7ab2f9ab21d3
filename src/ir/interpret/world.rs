//! What interpreted IR acts on: its regions, its input and output, and the services.

use cranelift_entity::PrimaryMap;
use gfsc_runtime::fault::{Fault, Message, Stop};
use gfsc_runtime::io::{Input, Output};
use gfsc_runtime::numbers;

use crate::ir::{Contents, Position, Region, Regions, Service, Type};

/// Why a run is over.
#[derive(Debug, PartialEq)]
pub enum End {
    Exit(u8),
    /// A fault or the step limit, at this instruction.
    Stopped(Stop, Position),
    /// It has given up, so that the program is started again in other code.
    Replay,
    /// It did what the IR does not allow.
    Broken(String),
}

impl End {
    pub fn of(stop: Stop, position: Position) -> Self {
        if let Stop::Exit(status) = stop { Self::Exit(status) } else { Self::Stopped(stop, position) }
    }

    /// Gives a fault its place.
    pub fn at(position: i64) -> impl Fn(Fault) -> Self {
        move |fault| Self::Stopped(fault.into(), position as Position)
    }

    pub fn broken(problem: &str) -> Self {
        Self::Broken(problem.to_owned())
    }

    pub fn unprovided(service: Service) -> Self {
        Self::Broken(format!("nothing provides `{}`", service.name()))
    }
}

/// The services of one language. A region is passed as its number, and a service with no result gives 0.
pub trait Services {
    fn serve(&mut self, service: Service, _arguments: &[i64], _world: &mut World<'_>) -> Result<i64, End> {
        Err(End::unprovided(service))
    }

    /// Completes the output, however the run ended.
    fn finish(&mut self, _world: &mut World<'_>) {}
}

/// For a program that needs only the common ones.
impl Services for () {}

pub struct World<'a> {
    memory: PrimaryMap<Region, Vec<u8>>,
    pub input: &'a [u8],
    pub output: Vec<u8>,
    latest_integer: i64,
}

impl<'a> World<'a> {
    pub fn new(regions: &Regions, input: &'a [u8]) -> Self {
        let memory = regions.values().map(|region| match &region.contents {
            Contents::Zeroed(size) => vec![0; *size],
            Contents::Constant(bytes) => bytes.clone(),
        });
        Self { memory: memory.collect(), input, output: Vec::new(), latest_integer: 0 }
    }

    /// The region that a service was passed.
    pub fn region(argument: i64) -> Region {
        Region::from_u32(argument as u32)
    }

    pub fn bytes(&mut self, region: Region) -> &mut Vec<u8> {
        &mut self.memory[region]
    }

    /// The string in `region`, without its zero.
    pub fn text(&self, region: Region) -> String {
        String::from_utf8_lossy(&self.memory[region]).trim_end_matches('\0').to_owned()
    }

    /// The word that starts `offset` bytes into `region`.
    pub fn load(&self, region: Region, offset: i64, ty: Type) -> Result<i64, End> {
        let bytes = usize::try_from(offset).ok().and_then(|offset| self.memory[region].get(offset..));
        bytes.and_then(|bytes| ty.read(bytes)).ok_or_else(|| End::broken("a cell is outside its region"))
    }

    pub fn store(&mut self, region: Region, offset: i64, ty: Type, value: i64) -> Result<(), End> {
        self.load(region, offset, ty)?;
        let width = ty.bytes() as usize;
        self.memory[region][offset as usize..][..width].copy_from_slice(&value.to_le_bytes()[..width]);
        Ok(())
    }

    pub(super) fn serve(
        &mut self,
        service: Service,
        arguments: &[i64],
        own: &mut dyn Services,
    ) -> Result<i64, End> {
        match (service, arguments) {
            (Service::Exit, &[status]) => return Err(End::Exit(status as u8)),
            (Service::Fault, &[message, position, first, second]) => {
                let template = self.text(Self::region(message));
                return Err(End::at(position)(Message(&template).with(&[&first, &second])));
            }
            (Service::TakeSteps, &[counter, first, count, times, limit]) => {
                let left = self.load(Self::region(counter), 0, Type::I64)?;
                if left < count * times {
                    return self.serve(Service::StepLimit, &[first, count, left, limit], own);
                }
                self.store(Self::region(counter), 0, Type::I64, left - count * times)?;
            }
            (Service::StepLimit, &[first, count, left, limit]) => {
                return Err(End::of(Stop::StepLimit(limit as u64), (first + left % count) as Position));
            }
            (Service::Bug, _) => return Err(End::broken("it called `bug`")),
            (Service::Replay, _) => return Err(End::Replay),
            (Service::EnterGeneralCopy | Service::OpenInput | Service::NoteSteps, _) => {}
            (Service::SetCells | Service::CopyCells, &[cells, width, first, count, source]) => {
                let (region, ty) = (Self::region(cells), if width == 4 { Type::I32 } else { Type::I64 });
                for done in 0..count {
                    let value = if service == Service::SetCells {
                        source
                    } else {
                        self.load(region, (source + done) * width, ty)?
                    };
                    self.store(region, (first + done) * width, ty, value)?;
                }
            }
            (Service::WriteInteger, &[value]) => self.write_integer(value),
            (Service::WriteCharacter, &[code]) => {
                self.write_character(char::from_u32(code as u32).unwrap_or_default())
            }
            (Service::WriteText, &[text, length]) => {
                self.output.extend(self.memory[Self::region(text)].iter().take(length as usize))
            }
            (Service::NextInteger, &[position]) => {
                let value = numbers::read_integer(self).map_err(End::at(position))?;
                self.latest_integer = value.unwrap_or_default();
                return Ok(value.is_some().into());
            }
            (Service::LatestInteger, _) => return Ok(self.latest_integer),
            _ => return own.serve(service, arguments, self),
        }
        Ok(0)
    }
}

impl Input for World<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.input.peek()
    }

    fn advance(&mut self) {
        self.input.advance();
    }
}

impl Output for World<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.output.extend(bytes);
    }
}
