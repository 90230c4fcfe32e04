/** The Polling Inverse Messaging Protocol. */
@NullMarked
package dev.sluice.protocol.pimp.internal;

import org.jspecify.annotations.NullMarked;
