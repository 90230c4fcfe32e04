/** The owner's socket, through which the launcher reaches the Gogo commands of a gateway. */
@NullMarked
package dev.sluice.ops.shell.internal;

import org.jspecify.annotations.NullMarked;
