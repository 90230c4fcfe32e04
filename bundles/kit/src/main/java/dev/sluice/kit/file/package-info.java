/** Files that survive a crash, and that only their owner reads. */
@NullMarked
package dev.sluice.kit.file;

import org.jspecify.annotations.NullMarked;
