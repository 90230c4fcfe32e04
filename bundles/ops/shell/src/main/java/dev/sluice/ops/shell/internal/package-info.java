/**
 * Gogo commands for the gateway, and the owner's socket through which the launcher reaches them.
 */
@NullMarked
package dev.sluice.ops.shell.internal;

import org.jspecify.annotations.NullMarked;
