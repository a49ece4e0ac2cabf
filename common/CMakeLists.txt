# These also run inside an AMF, as libenlist: no logger, no reflection, and no exception out.
enlist_folder(common/base LINKS absl::cord absl::statusor absl::str_format absl::strings)
enlist_folder(common/nas USES common/base)
enlist_folder(common/table USES common/nas LINKS absl::flat_hash_map Threads::Threads)
enlist_folder(common/feed USES common/table LINKS amf_messages OpenSSL::Crypto)
enlist_folder(common/follow USES common/feed LINKS PkgConfig::grpc)
