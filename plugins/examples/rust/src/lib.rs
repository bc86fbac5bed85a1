//! An example plugin: the e-puck controller, which replaces the built-in graph, and a driver.
#![forbid(unsafe_code)]

mod epuck;
mod folder;

cdpp_plugin::export! {
    atomic "epuck" => epuck::Controller,
    driver "folder" => folder::Folder,
}
