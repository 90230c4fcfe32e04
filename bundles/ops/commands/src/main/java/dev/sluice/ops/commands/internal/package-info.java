/** The gateway as an operator sees it: Gogo commands for any shell, and an MBean. */
@NullMarked
package dev.sluice.ops.commands.internal;

import org.jspecify.annotations.NullMarked;
