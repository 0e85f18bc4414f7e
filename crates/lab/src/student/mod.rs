//! A student's program as the control law, in lockstep over JSON lines. docs/class.md has the format.

mod fresh;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use protocol::settings::Settings;
use serde::{Deserialize, Serialize};
use text::{excerpt, printable};
use twin::Firmware;

use crate::paper::{Law, PERIOD_S, Reading, Sketch};
pub use fresh::Fresh;

const ABOUT: &str = "your controller";

/// The version of the lines.
pub const FORMAT: u32 = 1;
/// The longest answer.
pub const MAX_LINE_BYTES: usize = 4096;
/// The usual wait for each answer, by the wall clock. The first may include a slow import.
pub const PATIENCE: Duration = Duration::from_secs(10);
/// The time that it has to end by itself, once its input has.
const GRACE: Duration = Duration::from_secs(2);

/// Why a student's program could not go on. `time_s` is that of the line that it was to answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("The controller could not be started: {0}.")]
    Start(String),
    #[error(
        "The controller ended ({status}) before it answered the reading at {time_s:.2} s. Its own errors, if any, are above. It must go on reading until its input ends."
    )]
    Ended { time_s: f32, status: String },
    #[error(
        "The controller did not answer the reading at {time_s:.2} s, in {waited_s} s of waiting. It must read each line, print one line, and flush it: in Python, print(..., flush=True)."
    )]
    Stalled { time_s: f32, waited_s: f64 },
    #[error(
        "The controller's answer to the reading at {time_s:.2} s is longer than {MAX_LINE_BYTES} bytes. End each answer with a new line."
    )]
    TooLong { time_s: f32 },
    #[error(
        "By {time_s:.2} s the controller had printed more lines than it had read, so its answers would act ever later. Print one line for each reading, and anything else to standard error."
    )]
    Surplus { time_s: f32 },
    #[error(
        "The controller answered the reading at {time_s:.2} s with `{answer}`: {problem}. An answer is one line like {{\"left_rad_s\": 1.5, \"right_rad_s\": 1.5}}. Print anything else to standard error."
    )]
    Nonsense {
        time_s: f32,
        answer: String,
        problem: String,
    },
}

#[derive(Serialize)]
struct Question<'a> {
    format: u32,
    period_s: f32,
    #[serde(flatten)]
    reading: &'a Reading,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    left_rad_s: f64,
    right_rad_s: f64,
}

/// What the program printed for one question.
struct Reply {
    line: Vec<u8>,
    /// Whether more had already come after that line.
    surplus: bool,
}

/// A running program. It is ended when the last copy of this is dropped.
#[derive(Clone)]
pub struct Student(Arc<Mutex<Process>>);

struct Process {
    child: Child,
    /// `None` once its input is to end.
    questions: Option<Sender<String>>,
    answers: Receiver<Reply>,
    patience: Duration,
    failure: Option<Error>,
}

impl Student {
    /// Starts `command` in the system's shell. Its standard error is ours.
    pub fn start(command: &str, patience: Duration) -> Result<Self, Error> {
        let mut child = shell(command)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| Error::Start(error.to_string()))?;
        let (questions, asked) = mpsc::channel();
        let (answered, answers) = mpsc::channel();
        if let Some((input, output)) = child.stdin.take().zip(child.stdout.take()) {
            // A write can block as well as a read, so both are kept off the twin's thread.
            thread::spawn(move || relay(&asked, input, output, &answered));
        }
        Ok(Self(Arc::new(Mutex::new(Process {
            child,
            questions: Some(questions),
            answers,
            patience,
            failure: None,
        }))))
    }

    /// The program, in the paper's [`Sketch`]. There is one process, so its twin cannot be branched:
    /// [`Fresh`] is for that.
    pub fn firmware(&self) -> Firmware {
        Firmware::hosted(ABOUT, Sketch::new(self.clone()))
    }

    /// Its first failure, if it has had one. From then on the wheels stand still.
    pub fn check(&self) -> Result<(), Error> {
        self.process().failure.clone().map_or(Ok(()), Err)
    }

    fn process(&self) -> MutexGuard<'_, Process> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Law for Student {
    const HAS_GAINS: bool = false;

    fn wheels_rad_s(&mut self, _: &Settings, reading: &Reading) -> [f32; 2] {
        let mut process = self.process();
        if process.failure.is_none() {
            match process.ask(reading) {
                Ok(answer) => return [answer.left_rad_s as f32, answer.right_rad_s as f32],
                Err(error) => process.failure = Some(error),
            }
        }
        [0.0; 2]
    }
}

/// Debian's `sh` stays between us and the program, which would then outlive [`Process::end`] if it
/// were stuck. So a lone command takes the shell's place. A process group of its own would cover
/// lists and pipelines too, but Ctrl-C would no longer reach it.
fn shell(command: &str) -> Command {
    let mut shell = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
    let first_word = command.split_whitespace().next().unwrap_or_default();
    if cfg!(windows) {
        shell.args(["/C", command]);
    } else if command.contains([';', '&', '|', '(', '\n'])
        || first_word.contains('=')
        || first_word == "exec"
    {
        shell.args(["-c", command]);
    } else {
        shell.args(["-c", &format!("exec {command}")]);
    }
    shell
}

/// Ends when the questions do, or the program's output.
fn relay(
    questions: &Receiver<String>,
    mut input: ChildStdin,
    output: ChildStdout,
    answers: &Sender<Reply>,
) -> io::Result<()> {
    let mut output = BufReader::new(output);
    for question in questions {
        // A program that has ended may have left something to read.
        let written = input.write_all(question.as_bytes());
        let mut line = Vec::new();
        let mut bounded = output.by_ref().take(MAX_LINE_BYTES as u64 + 1);
        bounded.read_until(b'\n', &mut line)?;
        let surplus = !output.buffer().is_empty();
        if line.is_empty() || answers.send(Reply { line, surplus }).is_err() {
            break;
        }
        written?;
    }
    Ok(())
}

impl Process {
    fn ask(&mut self, reading: &Reading) -> Result<Answer, Error> {
        let time_s = reading.time_s;
        let question = Question {
            format: FORMAT,
            period_s: PERIOD_S,
            reading,
        };
        if let Some(questions) = &self.questions {
            // If the relay has gone, the wait for its answer says so.
            let _ = questions.send(serde_json::to_string(&question).unwrap_or_default() + "\n");
        }
        match self.answers.recv_timeout(self.patience) {
            Ok(reply) if reply.line.len() > MAX_LINE_BYTES => Err(Error::TooLong { time_s }),
            Ok(reply) => match parse(&reply.line, time_s)? {
                _ if reply.surplus => Err(Error::Surplus { time_s }),
                answer => Ok(answer),
            },
            Err(RecvTimeoutError::Timeout) => Err(Error::Stalled {
                time_s,
                waited_s: self.patience.as_secs_f64(),
            }),
            Err(RecvTimeoutError::Disconnected) => Err(Error::Ended {
                time_s,
                status: self.end(GRACE),
            }),
        }
    }

    /// Ends its input, waits a little, and then stops it. Returns how it ended, in words.
    fn end(&mut self, grace: Duration) -> String {
        self.questions = None;
        let deadline = Instant::now() + grace;
        loop {
            match self.child.try_wait() {
                Ok(Some(status)) => return status.to_string(),
                Ok(None) if Instant::now() < deadline => thread::sleep(Duration::from_millis(5)),
                _ => break,
            }
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
        "it closed its output".into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let stalled = matches!(self.failure, Some(Error::Stalled { .. }));
        self.end(if stalled { Duration::ZERO } else { GRACE });
    }
}

fn parse(line: &[u8], time_s: f32) -> Result<Answer, Error> {
    let text = String::from_utf8_lossy(line);
    let text = text.trim_start_matches('\u{feff}').trim();
    let words = text.split(|c: char| !c.is_alphabetic());
    let mut words = words.map(str::to_lowercase);
    let problem = match serde_json::from_str(text) {
        // Serde would take a list of two numbers as well.
        _ if !text.starts_with('{') => "that is not a JSON object".into(),
        Ok(answer) => return Ok(answer),
        _ if words.any(|word| matches!(&*word, "nan" | "inf" | "infinity")) => {
            "a speed is not finite, so look for a division by zero or a sum that runs away".into()
        }
        _ if text.starts_with("{'") => {
            "JSON has double quotes, so in Python print json.dumps(...)".into()
        }
        Err(error) if error.is_eof() => "the line ends before the object does".into(),
        Err(error) => printable(
            error
                .to_string()
                .split(" at line ")
                .next()
                .unwrap_or_default(),
        ),
    };
    Err(Error::Nonsense {
        time_s,
        answer: excerpt(text),
        problem,
    })
}
