//! The plant against its datasheets and against plain physics. `--nocapture` shows the figures.

mod bench;
mod body;
mod dmp;
mod faults;
mod files;
mod motor;
mod power;
mod push;
mod radio;
mod sensor;
mod signal;
