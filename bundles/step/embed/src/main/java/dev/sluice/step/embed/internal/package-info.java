/** Turns text into vectors, for search by meaning. */
@NullMarked
package dev.sluice.step.embed.internal;

import org.jspecify.annotations.NullMarked;
