package dev.sluice.store.sqlite.internal;

/** What a key holds, until a time in milliseconds since the epoch. */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes an array that a store has seen.
record Value(long expires, byte[] bytes) {}
