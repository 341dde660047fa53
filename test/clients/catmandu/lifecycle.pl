# An object's whole life through Catmandu::FedoraCommons.
use v5.14;
use warnings;
use utf8;

use Catmandu::FedoraCommons;
use Digest::MD5 qw(md5_hex);
use Digest::SHA qw(sha1_hex);
use Encode qw(encode_utf8);
use File::Temp;
use RDF::Trine qw(iri);
use Test::More;
use XML::LibXML;

@ARGV == 3 or die "usage: lifecycle.pl BASE_URL USER PASSWORD\n";
binmode Test::More->builder->$_, ':encoding(UTF-8)' for qw(output failure_output);

my $fedora = Catmandu::FedoraCommons->new(@ARGV);
my $title  = 'Žluťoučký kůň 東京';
my $first  = join('', map {chr} 0 .. 255) x 300;
my $second = reverse($first) . "\r\n";

# Later steps mean nothing once a call has failed, so stop there.
sub call {
    my ($method, @args) = @_;
    my $response = $fedora->$method(@args);
    $response->is_ok or die "$method failed: ", $response->error, "\n", $response->raw, "\n";
    return $response->parse_content;
}

# The client has no accessor for the status, and its error text is only the reason phrase.
sub status {
    my ($method, @args) = @_;
    return $fedora->$method(@args)->{response}->code;
}

sub file_of {
    my $file = File::Temp->new;
    binmode $file;
    print {$file} @_;
    close $file;
    return $file;
}

sub content_md5 { md5_hex(call(getDatastreamDissemination => @_)) }
sub xml_text    { XML::LibXML->load_xml(string => call(getDatastreamDissemination => @_))->findvalue('/note') }
sub versions    { @{ call(getDatastreamHistory => @_)->{profile} } }

is call('describeRepository')->{repositoryVersion}, '3.8.1', 'version';

my ($pid, $spare) = @{ call(getNextPID => namespace => 'catmandu', numPIDs => 2) };
like $_, qr/\Acatmandu:\d+\z/, 'next PID' for $pid, $spare;
isnt $pid, $spare, 'PIDs are distinct';

my @object = (pid => $pid);
my @image  = (@object, dsID => 'IMAGE');
my @note   = (@object, dsID => 'NOTE');
my @text   = (@object, dsID => 'TEXT');

subtest 'create' => sub {
    my $foxml = encode_utf8(<<"XML");
<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#" VERSION="1.1" PID="$pid">
  <foxml:objectProperties>
    <foxml:property NAME="info:fedora/fedora-system:def/model#state" VALUE="Active"/>
    <foxml:property NAME="info:fedora/fedora-system:def/model#label" VALUE="$title"/>
  </foxml:objectProperties>
</foxml:digitalObject>
XML
    is call(ingest => @object, xml => $foxml, logMessage => 'first ingest')->{pid}, $pid, 'ingest';
    is status(ingest => @object, xml => $foxml), 500, 'a PID in use is refused';
    my $profile = call(getObjectProfile => @object);
    is_deeply [ @$profile{qw(pid objLabel objState objModels)} ],
        [ $pid, $title, 'A', ['info:fedora/fedora-system:FedoraObject-3.0'] ], 'profile';
};

# The client cannot ingest without a document, but it can leave the PID to the server.
subtest 'create without a PID' => sub {
    my $foxml = file_of(
        '<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" VERSION="1.1"><objectProperties>',
        '<property NAME="info:fedora/fedora-system:def/model#label" VALUE="Bare"/>',
        '</objectProperties></digitalObject>',
    );
    my $assigned = call(ingest => pid => 'new', file => $foxml)->{pid};
    is call(getObjectProfile => pid => $assigned)->{objLabel}, 'Bare', 'label';
    call(purgeObject => pid => $assigned);
};

subtest 'add datastreams' => sub {
    my $added = call(
        addDatastream => @image,
        file => file_of($first), mimeType => 'image/tiff', dsLabel => encode_utf8($title),
        versionable => 'true', checksumType => 'SHA-1', checksum => sha1_hex($first),
    )->{profile};
    is_deeply [ @$added{qw(dsVersionID dsControlGroup dsMIME dsLabel dsSize dsChecksum)} ],
        [ 'IMAGE.0', 'M', 'image/tiff', $title, length $first, sha1_hex($first) ], 'managed profile';
    is content_md5(@image), md5_hex($first), 'binary content';

    $added = call(addDatastream => @note, xml => encode_utf8("<note>$title</note>"))->{profile};
    is_deeply [ @$added{qw(dsControlGroup dsVersionable)} ], [ 'X', 'false' ], 'inline profile';
    is xml_text(@note), $title, 'inline content';

    my $upload = call(upload => file => file_of(encode_utf8($title)))->{id};
    like $upload, qr{\Auploaded://\d+\z}, 'upload';
    call(addDatastream => @text, url => $upload, mimeType => 'text/plain');
    is call(getDatastreamDissemination => @text), encode_utf8($title), 'uploaded content';

    is_deeply [ sort map { $_->{dsid} } @{ call(listDatastreams => @object)->{datastream} } ],
        [qw(DC IMAGE NOTE TEXT)], 'list';
};

subtest 'change' => sub {
    my @replace = (@image, mimeType => 'image/tiff', versionable => 'true', checksumType => 'SHA-1');
    is status(modifyDatastream => @replace, file => file_of($second), checksum => sha1_hex($first)), 500,
        'a wrong checksum is refused';
    is content_md5(@image), md5_hex($first), 'the refusal changes nothing';
    call(modifyDatastream => @replace, file => file_of($second), checksum => sha1_hex($second));
    is content_md5(@image), md5_hex($second), 'new content';
    is call(getDatastream => @image, validateChecksum => 'true')->{profile}{dsChecksumValid}, 'true', 'checksum';

    call(modifyDatastream => @note, xml => encode_utf8('<note>second ✓</note>'));
    is xml_text(@note), 'second ✓', 'new inline content';
    is_deeply [ map { $_->{dsVersionID} } versions(@note) ], ['NOTE.1'], 'an unversioned change replaces';
    is call(setDatastreamVersionable => @note, versionable => 'true')->{profile}{dsVersionable}, 'true', 'versionable';
    is call(setDatastreamState => @note, dsState => 'I')->{profile}{dsState}, 'I', 'datastream state';
    is xml_text(@note), 'second ✓', 'property changes keep the content';

    call(modifyObject => @object, label => encode_utf8("$title & more"), state => 'I', logMessage => 'withdrawn');
    is_deeply [ @{ call(getObjectProfile => @object) }{qw(objLabel objState)} ], [ "$title & more", 'I' ],
        'label and state';
};

subtest 'history' => sub {
    my @versions = versions(@image);
    is_deeply [ map { $_->{dsVersionID} } @versions ], [qw(IMAGE.1 IMAGE.0)], 'newest first';
    my $then = $versions[1]{dsCreateDate};
    is content_md5(@image, asOfDateTime => $then), md5_hex($first), 'old content';
    is call(getDatastream => @image, asOfDateTime => $then)->{profile}{dsSize}, length $first, 'old profile';
    is_deeply [ sort map { $_->{dsid} } @{ call(listDatastreams => @object, asOfDateTime => $then)->{datastream} } ],
        [qw(DC IMAGE)], 'old list';
    ok scalar(grep { $_ eq $then } @{ call(getObjectHistory => @object)->{objectChangeDate} }), 'object history';
};

subtest 'export' => sub {
    my $export = call(export => @object, context => 'archive');
    is_deeply [ $export->{pid}, $export->{objectProperties}{state}, $export->{dc}{'dc:title'} ],
        [ $pid, 'Inactive', [$title] ], 'properties and DC';
    is_deeply [ map {"$_->{action}: $_->{justification}"} @{ call(getObjectXML => @object)->{auditTrail} }[ 0, -1 ] ],
        [ 'ingest: first ingest', 'modifyObject: withdrawn' ], 'audit trail';
};

subtest 'relationships' => sub {
    my $member_of = 'info:fedora/fedora-system:def/relations-external#isMemberOf';
    my @relation  = (@object, relation => [ "info:fedora/$pid", $member_of, 'info:fedora/catmandu:scans' ]);
    my $parents   = sub {
        [ map { $_->uri_value } call(getRelationships => @relation)->objects(iri("info:fedora/$pid"), iri($member_of)) ];
    };
    call(addRelationship => @relation);
    is_deeply $parents->(), ['info:fedora/catmandu:scans'], 'added';
    is call(purgeRelationship => @relation)->{purged}, 'true', 'purged';
    is_deeply $parents->(), [], 'gone';
};

subtest 'purge' => sub {
    my $newest = (versions(@image))[0]{dsCreateDate};
    is scalar @{ call(purgeDatastream => @image, startDT => $newest, endDT => $newest) }, 1, 'one version';
    is content_md5(@image), md5_hex($first), 'the older version is current';
    is scalar @{ call(purgeDatastream => @text) }, 1, 'a datastream';
    is status(getDatastreamDissemination => @text), 404, 'purged datastream';
    like call(purgeObject => @object)->{date}, qr/\A\d{4}-\d\d-\d\dT[\d:.]+Z\z/, 'the object';
    is status(getObjectProfile => @object), 404, 'purged object';
    is status(getDatastreamDissemination => @image), 404, 'purged content';
};

done_testing;
