/** The steps {@code zstd} and {@code decompress}. */
@NullMarked
package dev.sluice.step.compression.internal;

import org.jspecify.annotations.NullMarked;
