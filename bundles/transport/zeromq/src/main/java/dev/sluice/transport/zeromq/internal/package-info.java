/** ZMTP 3.0 and CurveZMQ on the JDK's channels. One thread owns each loop and its connections. */
@NullMarked
package dev.sluice.transport.zeromq.internal;

import org.jspecify.annotations.NullMarked;
