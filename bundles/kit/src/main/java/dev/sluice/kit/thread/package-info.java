/** The threads that a bundle starts for itself. */
@NullMarked
package dev.sluice.kit.thread;

import org.jspecify.annotations.NullMarked;
