/** The {@code iota} service and endpoints, and the way a stream is laid out in packets. */
@NullMarked
package dev.sluice.protocol.iota.internal.gateway;

import org.jspecify.annotations.NullMarked;
