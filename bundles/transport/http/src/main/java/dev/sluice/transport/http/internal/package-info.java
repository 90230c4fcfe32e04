/** HTTP on Netty, server and client. */
@NullMarked
package dev.sluice.transport.http.internal;

import org.jspecify.annotations.NullMarked;
