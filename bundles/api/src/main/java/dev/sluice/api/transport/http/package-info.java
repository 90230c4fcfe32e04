/** Requests and responses over HTTP, as a server and as a client. */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.api.transport.http;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
