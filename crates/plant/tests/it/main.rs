//! The plant against its datasheets and against plain physics. `--nocapture` shows the figures.

mod bench;
mod body;
mod dmp;
mod extras;
mod faults;
mod files;
mod hand;
mod hubs_and_tyres;
mod microsteps;
mod motor;
mod power;
mod push;
mod radio;
mod sensor;
mod signal;
