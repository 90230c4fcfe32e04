package dev.sluice.api.step;

/**
 * A configured step. It is called and read on the engine's threads, one for each core, so it may
 * compute but must not wait. It takes over its input: it reads it to the outcome or cancels it.
 */
public sealed interface Operation permits Transform, Split, Join {}
