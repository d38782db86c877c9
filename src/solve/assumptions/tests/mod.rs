mod effect;
mod guard;
mod laws;
