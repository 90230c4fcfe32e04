/**
 * Workers that a job starts through a shell elsewhere. {@code Session} is the caller's end of the
 * launch's stdin and stdout; {@code Boot} and then {@code FarEnd} are the other.
 */
@NullMarked
package dev.sluice.workers.launch.internal;

import org.jspecify.annotations.NullMarked;
