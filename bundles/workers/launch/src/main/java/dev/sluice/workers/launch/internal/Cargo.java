package dev.sluice.workers.launch.internal;

/** What all the workers of one job are sent. */
record Cargo(Shipment files, JobKeys keys) {}
