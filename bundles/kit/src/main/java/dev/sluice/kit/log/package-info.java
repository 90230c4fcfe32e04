/** Keeps a log short enough to read. */
@NullMarked
package dev.sluice.kit.log;

import org.jspecify.annotations.NullMarked;
